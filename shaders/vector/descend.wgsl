@group(0) @binding(0) var<storage, read_write> x: array<f32>;
@group(0) @binding(1) var<storage, read> p: array<f32>;
@group(0) @binding(2) var<storage, read_write> r: array<f32>;
@group(0) @binding(3) var<storage, read> q: array<f32>;

fn kernel(slot: u32) -> vec2f {
  let alpha = inputRatio;
  let residual = r[slot] - alpha * q[slot];
  x[slot] += alpha * p[slot];
  r[slot] = residual;
  return vec2f(residual * residual, 0);
}
