#include "./star.wgsl"
#include "../extended/wide.wgsl"

@group(0) @binding(0) var<storage, read> list: array<vec2u>;
@group(0) @binding(1) var<storage, read> head: array<vec2u>;
@group(0) @binding(2) var<storage, read> rhs: array<vec2u>;
@group(0) @binding(3) var<storage, read_write> r: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let flat = flatOf(params.grid, slot);
  let position = positionOf(params.grid, flat);
  if any(position >= params.grid.cells) {
    return vec2f();
  }
  let minusHead = wideNegate(wideFromDouble(head[slot]));
  var sum = wideFromDouble(rhs[slot]);
  for (var index = 0u; index < 6; index++) {
    let side = sideOf(flat, position, index);
    let rise = wideAdd(wideFromDouble(select(vec2u(), head[side.neighbour], side.isInner)), minusHead);
    sum = wideAddProduct(sum, wideFromDouble(list[side.entry]), rise);
  }
  let residual = wideToResidual(wideScale(sum, i32(inputs.x)));
  r[slot] = residual;
  return vec2f(residual * residual, 0);
}
