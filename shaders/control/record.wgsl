fn kernel(item: u32) -> vec2f {
  let value = inputs.x;
  journal.values[journal.count] = value;
  journal.count++;
  jumps = !(value > control.stopAt);
  return vec2f();
}
