#include "./sums.wgsl"

@group(0) @binding(0) var<storage, read> list: array<f32>;
@group(0) @binding(1) var<storage, read> x: array<f32>;
@group(0) @binding(2) var<storage, read> b: array<f32>;
@group(0) @binding(3) var<storage, read_write> r: array<f32>;

fn kernel(slot: u32) -> vec2f {
  r[slot] = b[slot] + uniformSums(slot, x[slot]).x;
  return vec2f();
}
