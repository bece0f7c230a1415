@group(0) @binding(0) var<storage, read> values: array<f32>;
@group(0) @binding(1) var<storage, read_write> x: array<f32>;
@group(0) @binding(2) var<storage, read> b: array<f32>;

fn kernel(node: u32) -> vec2f {
  let size = params.grid.span;
  var sum = 0.0;
  for (var column = 0u; column < size; column++) {
    sum += values[column * size + node] * b[column];
  }
  x[node] = sum;
  return vec2f();
}
