#include "./weights.wgsl"
#include "../lib/neighbours.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;
@group(0) @binding(4) var<storage, read_write> coarse: array<f32>;

const FROM_ZERO = 4u;

fn kernel(coarseSlot: u32) -> vec2f {
  let fine = params.other;
  let parent = parentOf(params.grid, fine, coarseSlot);
  if !parent.exists {
    return vec2f();
  }
  // Of the cells below, at and above the parent, those of the unsettled colours.
  var first = select(1u, 0u, parent.hasLower);
  var step = 1u;
  let colours = params.mode & 3;
  if colours != BOTH_COLOURS {
    first = select(2 * first, 1, colours == (parent.flat & 1));
    step = 2;
  }
  let stride = onAxis(fine.strides);
  var sum = 0.0;
  for (var place = first; place <= select(1u, 2u, parent.hasUpper); place += step) {
    let flat = parent.flat + place * stride - stride;
    let slot = slotOf(fine, flat);
    var weight = 1.0;
    if place != 1 {
      let weights = weightsOf(fine, flat);
      weight = select(weights.x, weights.y, place == 0);
    }
    var centre = 0.0;
    var own = 0.0;
    if (params.mode & FROM_ZERO) == 0 {
      centre = x[slot];
      own = b[slot] - leak[slot] * centre;
    }
    sum += weight * (own + sumNeighbours(fine, flat, slot, centre).x);
  }
  coarse[coarseSlot] = sum;
  return vec2f();
}
