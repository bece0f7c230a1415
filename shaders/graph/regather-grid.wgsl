#include "./regather.wgsl"
#include "../lib/grid.wgsl"

@group(0) @binding(0) var<storage, read> faces: array<f32>;
@group(0) @binding(1) var<storage, read> leak: array<f32>;
@group(0) @binding(2) var<storage, read> parents: array<u32>;
@group(0) @binding(3) var<storage, read> members: array<u32>;
@group(0) @binding(4) var<storage, read> links: array<u32>;
@group(0) @binding(5) var<storage, read_write> values: array<f32>;

fn kernel(node: u32) -> vec2f {
  let fine = params.other;
  clearNode(node);
  for (var member = members[node]; member < members[node + 1]; member++) {
    let slot = members[member];
    values[node] += leak[slot];
    for (var side = 0u; side < 2 * axisCount(fine); side++) {
      let neighbour = neighbourOn(fine, flatOf(fine, slot), side);
      addEdge(node, parents[neighbour], faces[faceOf(fine, side >> 1, select(neighbour, slot, (side & 1) == 1))]);
    }
  }
  return vec2f();
}
