#include "./links.wgsl"
#include "./widths.wgsl"

@group(0) @binding(0) var<storage, read> conductivity: array<f32>;
@group(0) @binding(1) var<storage, read> runs: array<u32>;
@group(0) @binding(2) var<storage, read> links: array<Link>;
@group(0) @binding(3) var<storage, read> widths: array<f32>;
@group(0) @binding(4) var<storage, read> head: array<vec2u>;
@group(0) @binding(5) var<storage, read_write> velocities: array<vec4f>;

// Adds what crosses the sides of the grid, and the faces of fixed cells.
fn kernel(item: u32) -> vec2f {
  let slot = runs[2 * item + 1];
  let cell = cellAt(slot);
  var flows = vec3f();
  for (var at = runs[2 * item]; at < runs[2 * item + 2]; at++) {
    let link = links[at];
    let rise = wideToFloat(wideAdd(wideFromDouble(link.head), wideNegate(wideFromDouble(head[slot]))), 120);
    let inflow = link.flow + conductanceOf(link, cell.index) * rise;
    flows += vec3f(vec3u(0, 1, 2) == vec3u(link.side >> 1)) * select(inflow, -inflow, (link.side & 1) == 1);
  }
  let width = widthsAt(cell.position);
  velocities[cell.index] += vec4f(flows / params.weights.x / (2 * width.yzx * width.zxy), 0);
  return vec2f();
}
