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

fn diagonalAt(grid: Grid, slot: u32) -> f32 {
  let flat = flatOf(grid, slot);
  var t = armOf(grid, flat, slot, 0, 1).transmissibilities;
  t += armOf(grid, flat, slot, 1, grid.strides.y).transmissibilities;
  if grid.cells.z > 1 {
    t += armOf(grid, flat, slot, 2, grid.strides.z).transmissibilities;
  }
  return leak[slot] + t.x + t.y;
}
