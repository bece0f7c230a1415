fn kernel(item: u32) -> vec2f {
  let value = input(0);
  journal.values[journal.count] = value;
  journal.count++;
  if params.mode == 1 && !(value > control.stopAt) {
    control.stopped = 1;
  }
  return vec2f();
}
