#include "./star.wgsl"

// Σ T (x_neighbour − centre) and Σ T over a cell's faces.
fn sumNeighbours(grid: Grid, flat: u32, slot: u32, centre: f32) -> vec2f {
  var sums = sumArm(armOf(grid, flat, slot, 0, 1), centre);
  sums += sumArm(armOf(grid, flat, slot, 1, grid.strides.y), centre);
  if grid.cells.z > 1 {
    sums += sumArm(armOf(grid, flat, slot, 2, grid.strides.z), centre);
  }
  return sums;
}

fn sumArm(arm: Arm, centre: f32) -> vec2f {
  let t = arm.transmissibilities;
  return vec2f(dot(t, vec2f(x[arm.lower], x[arm.upper]) - centre), t.x + t.y);
}
