#include "./star.wgsl"

// Σ T (x_neighbour − centre), with zero beyond a side, and the diagonal. Both are zero in the padding.
fn uniformSums(slot: u32, centre: f32) -> vec2f {
  let flat = flatOf(params.grid, slot);
  let position = positionOf(params.grid, flat);
  var sums = vec2f();
  for (var index = 0u; index < 6; index++) {
    let side = sideOf(flat, position, index);
    sums += list[side.entry] * vec2f(select(0, x[side.neighbour], side.isInner) - centre, 1);
  }
  return select(vec2f(), sums, all(position < params.grid.cells));
}
