#include "./sliced.wgsl"

// A cell's whole coupling to the slice below, and to the slice above.
fn netCouplings(grid: Grid, flat: u32) -> vec2f {
  if onAxis(grid.cells) == 1 {
    return vec2f();
  }
  let slot = slotOf(grid, flat);
  let up = faces[faceOf(grid, params.axis, slot)];
  if hasMode(WIDE) {
    return vec2f(wide[slot], up);
  }
  return vec2f(faces[faceOf(grid, params.axis, slotOf(grid, flat - onAxis(grid.strides)))], up);
}

// The coupling to the cell `slices` (−1, 0 or 1) slices up, and one cell back or forth along an inner axis.
fn slantCoupling(grid: Grid, flat: u32, slices: i32, axis: u32, forth: bool) -> f32 {
  let other = flat + u32(slices) * onAxis(grid.strides) + select(0 - strideOf(grid, axis), strideOf(grid, axis), forth);
  if slices == 0 {
    return faces[faceOf(grid, axis, slotOf(grid, select(other, flat, forth)))];
  }
  if !hasMode(WIDE) {
    return 0;
  }
  let field = diagonalField(axis, forth == (slices > 0));
  return wide[faceOf(grid, field, slotOf(grid, select(other, flat, slices > 0)))];
}
