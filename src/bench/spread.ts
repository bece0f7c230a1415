export interface Spread {
  median: number;
  min: number;
  max: number;
}

export function spreadOf(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const last = sorted.length - 1;
  return { median: (sorted[last >> 1] + sorted[(last + 1) >> 1]) / 2, min: sorted[0], max: sorted[last] };
}
