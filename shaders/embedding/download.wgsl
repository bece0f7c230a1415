@group(0) @binding(0) var<storage, read> field: array<u32>;
@group(0) @binding(1) var<storage, read_write> copy: array<u32>;

@compute @workgroup_size(128)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) groups: vec3u) {
  for (var cell = id.x; cell < arrayLength(&copy); cell += 128 * groups.x) {
    copy[cell] = field[cell];
  }
}
