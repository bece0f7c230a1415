fn kernel(item: u32) -> vec2f {
  return vec2f();
}
