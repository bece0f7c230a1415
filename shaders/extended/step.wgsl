#include "./wide.wgsl"

@group(0) @binding(0) var<storage, read_write> moved: array<vec2u>;
@group(0) @binding(1) var<storage, read> head: array<vec2u>;
@group(0) @binding(2) var<storage, read> x: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let length = wideScale(wideFromSplit(inputRatio, 0), i32(inputs.z));
  moved[slot] = wideToDouble(wideAddProduct(wideFromDouble(head[slot]), length, wideFromSplit(x[slot], 0)));
  return vec2f();
}
