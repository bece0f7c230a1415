fn kernel(item: u32) -> vec2f {
  let value = inputs.x;
  journal.values[journal.count] = value;
  journal.count++;
  if params.mode == 1 && !(value > control.stopAt) {
    control.stopped = 1;
  }
  return vec2f();
}
