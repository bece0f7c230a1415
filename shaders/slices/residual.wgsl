#include "./net.wgsl"
#include "./selection.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read> wide: array<f32>;
@group(0) @binding(3) var<storage, read> x: array<f32>;
@group(0) @binding(4) var<storage, read> b: array<f32>;
@group(0) @binding(5) var<storage, read_write> r: array<f32>;

fn kernel(item: u32) -> vec2f {
  let grid = params.grid;
  let position = selectedPosition(item, vec3u());
  if any(position >= grid.cells) {
    return vec2f();
  }
  let flat = dot(position, grid.strides);
  let slot = slotOf(grid, flat);
  let centre = x[slot];
  let net = netCouplings(grid, flat);
  let stride = onAxis(grid.strides);
  let beside = vec2f(x[slotOf(grid, flat - stride)], x[slotOf(grid, flat + stride)]);
  var sum = b[slot] - leak[slot] * centre + dot(net, beside - centre);
  for (var side = 0u; side < 2 * axisCount(grid); side++) {
    let axis = side >> 1;
    let forth = (side & 1) == 1;
    if !isInner(axis) {
      continue;
    }
    let next = select(flat - strideOf(grid, axis), flat + strideOf(grid, axis), forth);
    sum += slantCoupling(grid, flat, 0, axis, forth) * (x[slotOf(grid, next)] - centre);
    if hasMode(WIDE) {
      sum += slantCoupling(grid, flat, -1, axis, forth) * (x[slotOf(grid, next - stride)] - beside.x);
      sum += slantCoupling(grid, flat, 1, axis, forth) * (x[slotOf(grid, next + stride)] - beside.y);
    }
  }
  r[slot] = sum;
  return vec2f();
}
