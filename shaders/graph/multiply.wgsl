#include "./edges.wgsl"

@group(0) @binding(0) var<storage, read> links: array<u32>;
@group(0) @binding(1) var<storage, read> values: array<f32>;
@group(0) @binding(2) var<storage, read> x: array<f32>;
@group(0) @binding(3) var<storage, read_write> q: array<f32>;
@group(0) @binding(4) var<storage, read> r: array<f32>;

fn kernel(node: u32) -> vec2f {
  let centre = x[node];
  let product = values[node] * centre - sumEdges(node, centre).x;
  q[node] = product;
  return centre * vec2f(r[node], product);
}
