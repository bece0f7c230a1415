fn kernel(item: u32) -> vec2f {
  let turns = inputs.w + 1;
  jumps = inputs.x > max(params.weights.x * inputs.y, params.weights.y * inputs.z) && turns < f32(params.mode);
  control.scalars[params.inputs.w].x = select(0, turns, jumps);
  return vec2f();
}
