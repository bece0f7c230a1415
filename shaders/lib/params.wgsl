// See src/backend/layout.ts.
struct Grid {
  cells: vec3u,
  span: u32,
  strides: vec3u,
  black: u32,
}

// Every kernel takes the same record, so that a batch can hold a table of them.
struct Params {
  grid: Grid,
  other: Grid,
  first: u32,
  items: u32,
  itemsPerWorkgroup: u32,
  axis: u32,
  mode: u32,
  // In a batch: which kernel runs, how many sums it stores, and where its arrays start in the arena.
  kernel: u32,
  sumCount: u32,
  inputs: vec2u,
  sums: vec2u,
  bases: array<vec4u, 2>,
}

struct Control {
  stopped: u32,
  stopAt: f32,
  // One value in each x, because the elements of a uniform array are 16 bytes apart.
  scalars: array<vec4f, 512>,
}

// The most that compatibility mode allows.
const LANES = 128u;

// Smaller divisors count as zero. WGSL promises nothing of subnormals, infinities or NaN.
const TINY = 1e-33;

fn reciprocal(value: f32) -> f32 {
  return select(0.0, 1.0 / max(value, TINY), value > TINY);
}

// Loaded once before a kernel's items, along with the scalars that it reads and their ratio.
var<private> params: Params;
var<private> inputs: vec2f;
var<private> inputRatio: f32;

fn loadInputs() {
  inputs = vec2f(control.scalars[params.inputs.x].x, control.scalars[params.inputs.y].x);
  inputRatio = inputs.x * reciprocal(inputs.y);
}
