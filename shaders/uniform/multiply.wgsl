#include "./sums.wgsl"

@group(0) @binding(0) var<storage, read> list: array<f32>;
@group(0) @binding(1) var<storage, read> x: array<f32>;
@group(0) @binding(2) var<storage, read_write> q: array<f32>;
@group(0) @binding(3) var<storage, read> r: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let product = -uniformSums(slot, x[slot]).x;
  let sums = x[slot] * vec2f(r[slot], product);
  q[slot] = product;
  return sums;
}
