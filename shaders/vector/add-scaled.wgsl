@group(0) @binding(0) var<storage, read_write> x: array<f32>;
@group(0) @binding(1) var<storage, read> y: array<f32>;

fn kernel(slot: u32) -> vec2f {
  x[slot] = select(0, x[slot], params.mode == 1) + params.weights.x * inputs.x * y[slot];
  return vec2f();
}
