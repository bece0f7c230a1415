#include "./cells.wgsl"
#include "../extended/wide.wgsl"

@group(0) @binding(0) var<storage, read> free: array<f32>;
@group(0) @binding(1) var<storage, read> head: array<vec2u>;
@group(0) @binding(2) var<storage, read_write> heads: array<f32>;

fn kernel(slot: u32) -> vec2f {
  if free[slot] != 0 {
    heads[cellAt(slot).index] = wideToFloat(wideFromDouble(head[slot]), 120);
  }
  return vec2f();
}
