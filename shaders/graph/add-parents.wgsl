@group(0) @binding(0) var<storage, read> parents: array<u32>;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage, read> coarse: array<f32>;

fn kernel(slot: u32) -> vec2f {
  x[slot] += coarse[parents[slot]];
  return vec2f();
}
