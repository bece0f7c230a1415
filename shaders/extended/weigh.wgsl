#include "./wide.wgsl"

@group(0) @binding(0) var<storage, read> head: array<vec2u>;
@group(0) @binding(1) var<storage, read> x: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let size = 1 + abs(wideToResidual(wideFromDouble(head[slot])));
  return vec2f(size * abs(x[slot]), x[slot] * x[slot]);
}
