#include "./net.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> wide: array<f32>;
@group(0) @binding(2) var<storage, read_write> x: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let net = netCouplings(params.grid, flatOf(params.grid, slot));
  x[slot] += dot(net, vec2f(vec2(hasMode(DOWN), hasMode(UP))));
  return vec2f();
}
