fn kernel(workgroup: u32) -> vec2f {
  return partials[workgroup];
}
