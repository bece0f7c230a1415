#include "./edges.wgsl"

@group(0) @binding(0) var<storage, read> links: array<u32>;
@group(0) @binding(1) var<storage, read> values: array<f32>;
@group(0) @binding(2) var<storage, read_write> x: array<f32>;
@group(0) @binding(3) var<storage, read> b: array<f32>;

// The weights are the length of a stripe, and the gap to the next.
fn kernel(item: u32) -> vec2f {
  let node = item + (item - params.first) / u32(params.weights.x) * u32(params.weights.y);
  let centre = x[node];
  let sums = sumEdges(node, centre);
  x[node] = centre + (b[node] - values[node] * centre + sums.x) * reciprocal(values[node] + sums.y);
  return vec2f();
}
