#include "./weights.wgsl"
#include "../lib/neighbours.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;
@group(0) @binding(4) var<storage, read_write> coarse: array<f32>;

fn kernel(coarseSlot: u32) -> vec2f {
  let fine = params.other;
  let parent = parentOf(params.grid, fine, coarseSlot);
  if !parent.exists {
    return vec2f();
  }
  let stride = fine.strides[params.axis];
  let colour = parent.flat & 1;
  var sum = 0.0;
  if params.mode == BOTH_COLOURS || params.mode == colour {
    sum = residualAt(fine, parent.flat);
  }
  if params.mode != colour {
    if parent.hasLower {
      sum += weightsOf(fine, parent.flat - stride).y * residualAt(fine, parent.flat - stride);
    }
    if parent.hasUpper {
      sum += weightsOf(fine, parent.flat + stride).x * residualAt(fine, parent.flat + stride);
    }
  }
  coarse[coarseSlot] = sum;
  return vec2f();
}

fn residualAt(grid: Grid, flat: u32) -> f32 {
  let slot = slotOf(grid, flat);
  return b[slot] - productAt(grid, flat, slot);
}
