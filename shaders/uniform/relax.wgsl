#include "./sums.wgsl"

@group(0) @binding(0) var<storage, read> list: array<f32>;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage, read> b: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let sums = uniformSums(slot, 0);
  x[slot] = (b[slot] + select(sums.x, 0, params.mode == 1)) * reciprocal(sums.y);
  return vec2f();
}
