#include "../lib/neighbours.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;
@group(0) @binding(4) var<storage, read_write> r: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let centre = x[slot];
  r[slot] = b[slot] - leak[slot] * centre + sumNeighbours(params.grid, flatOf(params.grid, slot), slot, centre).x;
  return vec2f();
}
