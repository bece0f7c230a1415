#include "../lib/star.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read_write> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let grid = params.grid;
  let flat = flatOf(grid, slot);
  var t = armOf(grid, flat, slot, 0, 1).transmissibilities;
  t += armOf(grid, flat, slot, 1, grid.strides.y).transmissibilities;
  if grid.cells.z > 1 {
    t += armOf(grid, flat, slot, 2, grid.strides.z).transmissibilities;
  }
  x[slot] = b[slot] * reciprocal(leak[slot] + t.x + t.y);
  return vec2f();
}
