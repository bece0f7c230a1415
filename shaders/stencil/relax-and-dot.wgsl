#include "./relaxation.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read_write> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;
@group(0) @binding(4) var<storage, read> y: array<f32>;

// Relaxes a red cell, and gives its term of x·y and that of the black cell after it.
fn kernel(slot: u32) -> vec2f {
  let value = relaxed(slot);
  let black = slot + params.grid.black;
  x[slot] = value;
  return vec2f(value * y[slot] + x[black] * y[black], 0);
}
