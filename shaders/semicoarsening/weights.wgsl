// Coarse cells are the fine cells at even positions along the step's axis.
#include "../lib/star.wgsl"

// The operator-induced weights by which a cell between two coarse ones follows the lower and the upper
// (Ashby and Falgout 1996, equation 3.7). The leak counts only where a row ends: elsewhere it mostly
// comes from a side boundary, which the coarse cells feel as well.
fn weightsOf(fine: Grid, flat: u32) -> vec2f {
  let slot = slotOf(fine, flat);
  let t = armOf(fine, flat, slot, params.axis, onAxis(fine.strides)).transmissibilities;
  var total = t.x + t.y;
  if min(t.x, t.y) == 0 {
    total += leak[slot];
  }
  return t * reciprocal(total);
}

// The fine cell under a coarse one, and whether it has a neighbour below and above along the axis.
struct Parent {
  exists: bool,
  flat: u32,
  hasLower: bool,
  hasUpper: bool,
}

fn parentOf(coarse: Grid, fine: Grid, coarseSlot: u32) -> Parent {
  let coarsePosition = positionOf(coarse, flatOf(coarse, coarseSlot));
  let position = coarsePosition << alongAxis();
  let along = onAxis(position);
  let exists = all(coarsePosition < coarse.cells);
  return Parent(exists, dot(position, fine.strides), along > 0, along + 1 < onAxis(fine.cells));
}
