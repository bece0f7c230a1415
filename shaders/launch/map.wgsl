// Launches one kernel.
#include "./share.wgsl"

@compute @workgroup_size(LANES)
fn main(@builtin(workgroup_id) workgroup: vec3u, @builtin(local_invocation_index) lane: u32) {
  if control.row == launch.due {
    runShare(workgroup.x, lane);
  }
}
