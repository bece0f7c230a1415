// Runs a table of small steps in one workgroup, so that the coarse levels of a cycle share a dispatch.
// Their arrays lie in `arena`, and `kernel` is generated: see src/backend/webgpu/compose.ts.
#include "../lib/params.wgsl"
#include "../lib/sum.wgsl"

struct Journal {
  count: u32,
  values: array<f32>,
}

@group(0) @binding(0) var<storage, read> table: array<Params>;
@group(0) @binding(1) var<storage, read_write> arena: array<f32>;
@group(0) @binding(2) var<storage, read_write> control: Control;
@group(0) @binding(3) var<storage, read> partials: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> journal: Journal;

@compute @workgroup_size(LANES)
fn main(@builtin(local_invocation_index) lane: u32) {
  for (var row = 0u; row < arrayLength(&table); row++) {
    params = table[row];
    var sums = vec2f();
    var running = false;
    if lane < params.items && control.stopped == 0 {
      running = true;
      loadInputs();
      for (var item = lane; item < params.items; item += LANES) {
        sums += kernel(params.first + item);
      }
    }
    // Read from the table, since a barrier may not depend on a private variable.
    if table[row].sumCount > 0 {
      let total = workgroupSum(lane, sums);
      if lane == 0 && running {
        control.scalars[params.sums.x].x = total.x;
        if params.sumCount > 1 {
          control.scalars[params.sums.y].x = total.y;
        }
      }
      workgroupBarrier();
    }
    storageBarrier();
  }
}
