#include "./weights.wgsl"

@group(0) @binding(0) var<storage, read_write> x: array<f32>;
@group(0) @binding(1) var<storage, read> coarse: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let position = positionOf(params.grid, flatOf(params.grid, slot));
  if any(position >= params.grid.cells) {
    return vec2f();
  }
  let count = onAxis(params.other.cells);
  let ratio = f32(onAxis(params.grid.cells)) / f32(count);
  let first = u32(amongCoarse(onAxis(position), ratio, count));
  var sum = select(0, x[slot], params.weights.x > 0);
  for (var along = first; along < min(first + 2, count); along++) {
    sum += interpolationWeight(onAxis(position), along, ratio, count) * coarse[slotAlong(params.other, position, along)];
  }
  x[slot] = sum;
  return vec2f();
}
