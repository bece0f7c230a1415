@group(0) @binding(0) var<storage, read_write> x: array<f32>;

fn kernel(slot: u32) -> vec2f {
  x[slot] = 0;
  return vec2f();
}
