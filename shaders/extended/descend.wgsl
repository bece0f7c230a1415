#include "./wide.wgsl"

@group(0) @binding(0) var<storage, read_write> head: array<vec2u>;
@group(0) @binding(1) var<storage, read> p: array<f32>;
@group(0) @binding(2) var<storage, read_write> r: array<f32>;
@group(0) @binding(3) var<storage, read> q: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let length = wideScale(wideFromSplit(inputRatio, 0), -i32(inputs.z));
  head[slot] = wideToDouble(wideAddProduct(wideFromDouble(head[slot]), length, wideFromSplit(p[slot], 0)));
  let residual = r[slot] - inputRatio * q[slot];
  r[slot] = residual;
  return vec2f(residual * residual, 0);
}
