const LOW_BITS = 0x1fffffff;
const scratch = new Float64Array(1);
const words = new Uint32Array(scratch.buffer);

/**
 * Stores an f64 as the f32 that it truncates to and the 29 bits left over, so that the f32 kernels and
 * the extended residual share one copy of the matrix. The value must be in the normal range of f32.
 */
export function storeSplit(
  high: Float32Array,
  low: Uint32Array | undefined,
  slot: number,
  value: number,
): void {
  scratch[0] = value;
  if (low) low[slot] = words[0] & LOW_BITS;
  words[0] &= ~LOW_BITS;
  high[slot] = scratch[0];
}
