#include "./relaxation.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read_write> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;

fn kernel(slot: u32) -> vec2f {
  x[slot] = relaxed(slot);
  return vec2f();
}
