// The host puts in the texture's format and, for a 2-D grid, its dimension.
@group(0) @binding(0) var<storage, read> velocities: array<vec4f>;
@group(0) @binding(1) var image: texture_storage_3d<rgba32float, write>;

@compute @workgroup_size(16, 8)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let size = textureDimensions(image);
  if all(id.xy < size.xy) {
    textureStore(image, id.xyz, velocities[id.x + size.x * (id.y + size.y * id.z)]);
  }
}
