#include "./wide.wgsl"
#include "../lib/grid.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read> lowFaces: array<u32>;
@group(0) @binding(3) var<storage, read> lowLeak: array<u32>;
@group(0) @binding(4) var<storage, read> head: array<vec2u>;
@group(0) @binding(5) var<storage, read> rhs: array<vec2u>;
@group(0) @binding(6) var<storage, read_write> r: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let grid = params.grid;
  let flat = flatOf(grid, slot);
  let minusHead = wideNegate(wideFromDouble(head[slot]));
  var sum = wideFromDouble(rhs[slot]);
  if leak[slot] != 0 {
    sum = wideAddProduct(sum, wideFromSplit(leak[slot], lowLeak[slot]), minusHead);
  }
  for (var side = 0u; side < 2 * axisCount(grid); side++) {
    let neighbour = neighbourOn(grid, flat, side);
    let face = faceOf(grid, side >> 1, select(neighbour, slot, (side & 1) == 1));
    let rise = wideAdd(wideFromDouble(head[neighbour]), minusHead);
    sum = wideAddProduct(sum, wideFromSplit(faces[face], lowFaces[face]), rise);
  }
  let residual = wideToResidual(wideScale(sum, i32(inputs.x)));
  r[slot] = residual;
  return vec2f(residual * residual, 0);
}
