@group(0) @binding(0) var<storage, read> members: array<u32>;
@group(0) @binding(1) var<storage, read> r: array<f32>;
@group(0) @binding(2) var<storage, read_write> coarse: array<f32>;

fn kernel(node: u32) -> vec2f {
  var sum = 0.0;
  let end = members[node + 1];
  for (var member = members[node]; member < end; member++) {
    sum += r[members[member]];
  }
  coarse[node] = sum;
  return vec2f();
}
