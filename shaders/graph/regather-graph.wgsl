#include "./regather.wgsl"

@group(0) @binding(0) var<storage, read> fineLinks: array<u32>;
@group(0) @binding(1) var<storage, read> fineValues: array<f32>;
@group(0) @binding(2) var<storage, read> parents: array<u32>;
@group(0) @binding(3) var<storage, read> members: array<u32>;
@group(0) @binding(4) var<storage, read> links: array<u32>;
@group(0) @binding(5) var<storage, read_write> values: array<f32>;

fn kernel(node: u32) -> vec2f {
  clearNode(node);
  for (var member = members[node]; member < members[node + 1]; member++) {
    let slot = members[member];
    values[node] += fineValues[slot];
    for (var edge = fineLinks[slot]; edge < fineLinks[slot + 4]; edge += 4) {
      addEdge(node, parents[fineLinks[edge]], fineValues[edge]);
    }
  }
  return vec2f();
}
