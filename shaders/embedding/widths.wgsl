#include "./cells.wgsl"

// `widths` lists those along x, then y, then z.
fn widthsAt(position: vec3u) -> vec3f {
  let cells = params.grid.cells;
  return vec3f(widths[position.x], widths[cells.x + position.y], widths[cells.x + cells.y + position.z]);
}
