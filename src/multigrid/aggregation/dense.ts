import type { StoredNetwork } from './network.js';
import type { Placement } from './packing.js';

/**
 * The inverse of a small level's matrix, by slots. Elimination keeps the flux form (Grassmann, Taksar and
 * Heyman 1985): nothing is subtracted, so any contrast is resolved, and the last pivot of a region with no given
 * head is exactly zero. That node is held at zero.
 */
export function denseInverse({ count: n, starts, allNeighbours, allWeights, ...level }: StoredNetwork, { layout: { span }, slots }: Placement): Float32Array {
  const leak = Float64Array.from(level.leak);
  // Above the diagonal: the edges, and then each one's share of its row's pivot.
  const upper = new Float64Array(n * n);
  for (let node = 0; node < n; node++) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++) upper[node * n + allNeighbours[edge]] = allWeights[edge];
  }
  const inverse = new Float64Array(n * n);
  for (let k = 0; k < n; k++) {
    let pivot = leak[k];
    for (let j = k + 1; j < n; j++) pivot += upper[k * n + j];
    inverse[k * n + k] = pivot > 0 ? 1 / pivot : 0;
    for (let i = k + 1; i < n; i++) {
      const share = (upper[k * n + i] *= inverse[k * n + k]);
      leak[i] += share * leak[k];
      if (share > 0) addMultiple(upper, i * n, k * n, share, i + 1, n);
    }
  }
  // A⁻¹ = D⁻¹L⁻¹ + (I − Lᵀ)A⁻¹ gives each row from those below it.
  for (let k = n - 1; k >= 0; k--) {
    for (let i = k + 1; i < n; i++) if (upper[k * n + i] > 0) addMultiple(inverse, k * n, i * n, upper[k * n + i], k + 1, n);
    for (let i = k + 1; i < n; i++) {
      inverse[i * n + k] = inverse[k * n + i];
      inverse[k * n + k] += upper[k * n + i] * inverse[k * n + i];
    }
  }
  const bySlots = new Float32Array(span * span);
  for (let i = 0; i < n; i++) for (let j = 0; j < n; j++) bySlots[slots[i] * span + slots[j]] = inverse[i * n + j];
  return bySlots;
}

function addMultiple(matrix: Float64Array, row: number, source: number, factor: number, from: number, to: number): void {
  for (let column = from; column < to; column++) matrix[row + column] += factor * matrix[source + column];
}
