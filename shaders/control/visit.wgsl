fn kernel(item: u32) -> vec2f {
  control.scalars[params.inputs.x].x = inputs.x + 1;
  if journal.count < arrayLength(&journal.values) / 2 {
    journal.values[journal.count] = -f32(params.mode);
    journal.count++;
  }
  return vec2f();
}
