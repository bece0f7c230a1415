#include "./wide.wgsl"

@group(0) @binding(0) var<storage, read_write> head: array<vec2u>;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let correction = wideScale(wideFromSplit(x[slot], 0), i32(inputs.x));
  head[slot] = wideToDouble(wideAdd(wideFromDouble(head[slot]), correction));
  x[slot] = 0;
  return vec2f();
}
