#include "./widths.wgsl"
#include "../extended/wide.wgsl"

@group(0) @binding(0) var<storage, read> conductivity: array<f32>;
@group(0) @binding(1) var<storage, read> source: array<f32>;
@group(0) @binding(2) var<storage, read> widths: array<f32>;
@group(0) @binding(3) var<storage, read> free: array<f32>;
@group(0) @binding(4) var<storage, read> base: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> rhs: array<vec2u>;

// Bits of the mode, which say which of the two buffers are real.
const HAS_CONDUCTIVITY = 1u;
const HAS_SOURCE = 2u;

// The first weight is the medium's scale.
fn kernel(slot: u32) -> vec2f {
  if free[slot] == 0 {
    return vec2f();
  }
  let cell = cellAt(slot);
  var flow = 0.0;
  if (params.mode & HAS_SOURCE) != 0 {
    let width = widthsAt(cell.position);
    flow = params.weights.x * source[cell.index] * width.x * width.y * width.z;
  }
  let closed = (params.mode & HAS_CONDUCTIVITY) != 0 && !conducts(conductivity[cell.index]);
  rhs[slot] = select(wideToDouble(wideAdd(wideFromDouble(base[slot]), wideFromSplit(flow, 0))), vec2u(), closed);
  return vec2f();
}
