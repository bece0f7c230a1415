#include "../extended/functions.wgsl"
#include "../lib/grid.wgsl"

@group(0) @binding(0) var<storage, read> runs: array<u32>;
@group(0) @binding(1) var<storage, read> given: array<vec2u>;
@group(0) @binding(2) var<storage, read> head: array<vec2u>;
@group(0) @binding(3) var<storage, read> permeability: array<vec2u>;
@group(0) @binding(4) var<storage, read_write> balance: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> slopes: array<f32>;
@group(0) @binding(6) var<storage, read_write> flows: array<vec2u>;

fn kernel(run: u32) -> vec2f {
  let slot = runs[2 * run + 1];
  let end = runs[2 * run + 2];
  var sum = wideFromDouble(balance[slot]);
  var leak = slopes[slot];
  for (var link = runs[2 * run]; link < end; link++) {
    let conductance = wideFromDouble(given[3 * link]);
    let drop = wideAdd(wideFromDouble(head[slot]), wideNegate(wideFromDouble(given[3 * link + 1])));
    let open = wideMultiply(conductance, wideFromDouble(select(permeability[slot], given[3 * link + 2], drop.negative)));
    let outflow = wideMultiply(open, drop);
    flows[slotOf(params.other, link)] = wideToDouble(outflow);
    sum = wideAdd(sum, outflow);
    leak += narrow(open) + narrow(conductance) * max(0, narrow(drop)) * slopes[faceOf(params.grid, 1, slot)];
  }
  balance[slot] = wideToDouble(sum);
  slopes[slot] = leak;
  return vec2f();
}
