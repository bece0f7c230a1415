#include "./grid.wgsl"

// A cell's two faces along one axis, and the slots beyond them.
struct Arm {
  lower: u32,
  upper: u32,
  transmissibilities: vec2f,
}

fn armOf(grid: Grid, flat: u32, slot: u32, axis: u32, stride: u32) -> Arm {
  let lower = slotOf(grid, flat - stride);
  let transmissibilities = vec2f(faces[faceOf(grid, axis, lower)], faces[faceOf(grid, axis, slot)]);
  return Arm(lower, slotOf(grid, flat + stride), transmissibilities);
}
