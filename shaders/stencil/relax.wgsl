#include "../lib/neighbours.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read_write> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;

fn kernel(slot: u32) -> vec2f {
  var centre = 0.0;
  if params.mode == 1 {
    centre = x[slot];
  }
  let sums = sumNeighbours(params.grid, flatOf(params.grid, slot), slot, centre);
  let inverse = reciprocal(leak[slot] + sums.y);
  x[slot] = select(0, centre, inverse > 0) + (b[slot] - leak[slot] * centre + sums.x) * inverse;
  return vec2f();
}
