import type { StoredNetwork } from './network.js';
import type { Placement } from './packing.js';

/**
 * A small level's inverse, by slots, as two factors to apply in turn: D⁻¹L⁻¹ and L⁻ᵀ. In one f32 matrix, the
 * response of a nearly isolated body as a whole would drown all detail within it.
 *
 * Elimination keeps the flux form (Grassmann, Taksar and Heyman 1985). Nothing is subtracted, so any contrast is
 * resolved.
 */
export function inverseFactors(
  { count: n, starts, allNeighbours, allWeights, ...level }: StoredNetwork,
  { layout: { span }, slots }: Placement,
): Float32Array[] {
  const leak = Float64Array.from(level.leak);
  const upper = new Float64Array(n * n);
  for (let node = 0; node < n; node++) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++)
      upper[node * n + allNeighbours[edge]] = allWeights[edge];
  }
  const inverseOfL = new Float64Array(n * n);
  const [first, second] = [new Float32Array(span * span), new Float32Array(span * span)];
  for (let k = 0; k < n; k++) {
    let pivot = leak[k];
    for (let j = k + 1; j < n; j++) pivot += upper[k * n + j];
    inverseOfL[k * n + k] = 1;
    for (let i = k + 1; i < n; i++) {
      const share = upper[k * n + i] / pivot;
      if (!(share > 0)) continue;
      leak[i] += share * leak[k];
      addMultiple(upper, i * n, k * n, share, i + 1, n);
      addMultiple(inverseOfL, i * n, k * n, share, 0, k + 1);
    }
    for (let j = 0; j <= k && pivot > 0; j++) {
      first[slots[j] * span + slots[k]] = inverseOfL[k * n + j] / pivot;
      second[slots[k] * span + slots[j]] = inverseOfL[k * n + j];
    }
  }
  return [first, second];
}

function addMultiple(
  matrix: Float64Array,
  row: number,
  source: number,
  factor: number,
  from: number,
  to: number,
): void {
  for (let column = from; column < to; column++) matrix[row + column] += factor * matrix[source + column];
}
