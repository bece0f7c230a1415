@group(0) @binding(0) var<storage, read_write> moved: array<vec2u>;
@group(0) @binding(1) var<storage, read> head: array<vec2u>;

fn kernel(slot: u32) -> vec2f {
  moved[slot] = head[slot];
  return vec2f();
}
