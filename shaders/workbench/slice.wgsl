// The workbench's map. It draws what src/picture/raster.ts does, from heads that stay on the device.
struct Slice {
  corner: i32,
  width: u32,
  steps: vec2i,
  // Of what is coloured.
  range: vec2f,
  interval: f32,
  lineWidth: f32,
  contourColour: vec4f,
  // 1 to colour by head, and 1 to draw the water table.
  byHead: u32,
  waterTable: u32,
  // From one row of `values` to the next, or 0 if there is only one.
  rowPlace: u32,
}

// For each column and then each row. See PixelAxis; `place` is the cell's index in `values`.
struct Pixel {
  first: i32,
  share: f32,
  cell: i32,
  place: u32,
  elevation: f32,
}

@group(0) @binding(0) var<uniform> slice: Slice;
@group(0) @binding(1) var<storage, read> pixels: array<Pixel>;
@group(0) @binding(2) var<storage, read> head: array<f32>;
// For the cells of the slice alone.
@group(0) @binding(3) var<storage, read> values: array<f32>;
@group(0) @binding(4) var<storage, read> ramp: array<u32>;

const INACTIVE = 3e38;
const WATER_TABLE = vec3f(0.24, 0.9, 1);

@vertex
fn corners(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
  return vec4f(vec2f(vec2u(index & 1, index >> 1)) * 4 - 1, 0, 1);
}

// The share of this pixel that a line covers, at `distance` from it in a field with this slope.
fn coverage(distance: f32, slope: f32, width: f32) -> f32 {
  return saturate(width / 2 + 0.5 - abs(distance) / max(slope, 1e-30));
}

@fragment
fn colour(@builtin(position) position: vec4f) -> @location(0) vec4f {
  let column = pixels[u32(position.x)];
  let row = pixels[slice.width + u32(position.y)];
  let below = slice.corner + column.first + row.first;
  let corners = vec4f(head[below], head[below + slice.steps.x], head[below + slice.steps.y], head[below + slice.steps.x + slice.steps.y]);
  // Relative to a contour nearby, so that a high water table keeps its digits.
  let datum = slice.interval * round(corners.x / slice.interval);
  let pair = mix(corners.xz - datum, corners.yw - datum, column.share);
  let height = mix(pair.x, pair.y, row.share);
  let slope = length(vec2f(dpdxFine(height), dpdyFine(height)) + vec2f(dpdxFine(datum), dpdyFine(datum)));
  let pressure = height + datum - row.elevation;
  let pressureSlope = length(vec2f(dpdxFine(pressure), dpdyFine(pressure)));

  var value = values[column.place + row.place];
  if value >= INACTIVE {
    return vec4f();
  }
  if slice.byHead == 1 {
    value = head[slice.corner + column.cell + row.cell];
  }
  var shown = unpack4x8unorm(ramp[u32(255 * saturate((value - slice.range.x) / (slice.range.y - slice.range.x)) + 0.5)]).rgb;
  if nextToInactive(column, row) {
    return vec4f(shown, 1);
  }
  if slope > 1e-6 * slice.interval {
    let line = coverage(height - slice.interval * round(height / slice.interval), slope, slice.lineWidth);
    shown = mix(shown, slice.contourColour.rgb, slice.contourColour.a * 0.9 * line * min(slice.interval / slope / 6, 1));
  }
  return vec4f(mix(shown, WATER_TABLE, 0.9 * f32(slice.waterTable) * coverage(pressure, pressureSlope, 2.5 * slice.lineWidth)), 1);
}

fn nextToInactive(column: Pixel, row: Pixel) -> bool {
  let steps = vec2u(u32(slice.steps.x != 0), slice.rowPlace);
  let first = column.place - u32(column.first != column.cell) + row.place - u32(row.first != row.cell) * steps.y;
  return max(max(values[first], values[first + steps.x]), max(values[first + steps.y], values[first + steps.x + steps.y])) >= INACTIVE;
}
