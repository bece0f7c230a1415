// Launches one kernel and leaves each workgroup's sums for `sumPartials`.
#include "./share.wgsl"
#include "../lib/sum.wgsl"

@group(0) @binding(18) var<storage, read_write> partials: array<vec2f>;

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  if control.row != launch.due {
    return;
  }
  let total = workgroupSum(lane, runShare(workgroup.x, lane));
  if lane == 0 {
    partials[workgroup.x] = total;
  }
}
