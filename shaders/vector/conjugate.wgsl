@group(0) @binding(0) var<storage, read_write> p: array<f32>;
@group(0) @binding(1) var<storage, read> z: array<f32>;

fn kernel(slot: u32) -> vec2f {
  p[slot] = z[slot] - inputRatio * p[slot];
  return vec2f();
}
