/** Welford's running mean and variance of fields. The order in which they are added fixes every bit. */
export class Moments {
  readonly mean: Float64Array;
  private readonly squares: Float64Array;
  private count = 0;

  constructor(length: number) {
    [this.mean, this.squares] = [new Float64Array(length), new Float64Array(length)];
  }

  add(values: ArrayLike<number>): void {
    const { mean, squares } = this;
    const count = ++this.count;
    for (let i = 0; i < mean.length; i++) {
      const offset = values[i] - mean[i];
      mean[i] += offset / count;
      squares[i] += offset * (values[i] - mean[i]);
    }
  }

  /** Unbiased, so NaN for a single field. */
  variance(): Float64Array {
    return this.squares.map((sum) => sum / (this.count - 1));
  }
}

export type Distribution = Record<'mean' | 'standardDeviation' | keyof typeof QUANTILES, number>;

const QUANTILES = { min: 0, p5: 0.05, p25: 0.25, median: 0.5, p75: 0.75, p95: 0.95, max: 1 };

/** Quantiles are linear between the sorted values. */
export function distributionOf(values: readonly number[]): Distribution {
  const [moments, sorted] = [new Moments(1), Float64Array.from(values).sort()];
  for (const value of values) moments.add([value]);
  const quantiles = Object.entries(QUANTILES).map(([name, share]) => {
    const place = share * (sorted.length - 1);
    const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return [name, below + (place % 1) * (above - below)];
  });
  return {
    mean: moments.mean[0],
    standardDeviation: Math.sqrt(moments.variance()[0]),
    ...Object.fromEntries(quantiles),
  } as Distribution;
}
