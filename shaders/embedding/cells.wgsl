// A host's buffers hold cells in the user's order, with no padding.
#include "../lib/grid.wgsl"

struct Cell {
  position: vec3u,
  index: u32,
  flat: u32,
}

fn cellAt(slot: u32) -> Cell {
  let grid = params.grid;
  let flat = flatOf(grid, slot);
  let position = positionOf(grid, flat);
  return Cell(position, dot(position, indexStrides()), flat);
}

fn indexStrides() -> vec3u {
  let cells = params.grid.cells;
  return vec3u(1, cells.x, cells.x * cells.y);
}

// By its bits, since a comparison with NaN may go either way. Zero, negative and non-finite values do not conduct.
fn conducts(conductivity: f32) -> bool {
  return bitcast<u32>(conductivity) - 0x00800000 < 0x7f000000;
}
