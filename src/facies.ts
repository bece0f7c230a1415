/** The distinct values, if they are a few whole numbers. */
export function faciesCodes(values: ArrayLike<number>): number[] | undefined {
  const codes = new Set<number>();
  for (let cell = 0; cell < values.length; cell++) {
    if (Number.isNaN(values[cell])) continue;
    if (!Number.isInteger(values[cell]) || Math.abs(values[cell]) > 255 || codes.add(values[cell]).size > 16)
      return undefined;
  }
  return [...codes].sort((a, b) => a - b);
}
