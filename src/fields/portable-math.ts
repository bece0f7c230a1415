/**
 * Engines round Math.exp, Math.log and Math.sin differently. These use only the operations that IEEE 754
 * fixes, so a seed gives the same bits in every browser. They are accurate to about 1e-15.
 */

const bits = new DataView(new ArrayBuffer(8));

function powerOfTwo(exponent: number): number {
  bits.setUint32(0, (Math.max(-1023, Math.min(exponent, 1024)) + 1023) << 20);
  bits.setUint32(4, 0);
  return bits.getFloat64(0);
}

const INVERSES = Float64Array.from({ length: 32 }, (_, n) => 1 / n);

export function exp(x: number): number {
  const octaves = Math.round(x * Math.LOG2E);
  const rest = x - octaves * Math.LN2;
  let sum = 1;
  for (let n = 13; n > 0; n--) sum = 1 + sum * rest * INVERSES[n];
  return sum * powerOfTwo(octaves);
}

/** For positive, normal numbers. */
export function log(x: number): number {
  bits.setFloat64(0, x * Math.SQRT2);
  const octaves = (bits.getUint32(0) >>> 20) - 1023;
  const rest = x * powerOfTwo(-octaves);
  const ratio = (rest - 1) / (rest + 1);
  let sum = 0;
  for (let n = 21; n > 0; n -= 2) sum = INVERSES[n] + sum * ratio * ratio;
  return 2 * ratio * sum + octaves * Math.LN2;
}

/** The cosine of an angle given in whole turns. */
export function cosTurns(turns: number): number {
  const angle = 2 * Math.PI * (0.25 - Math.abs(turns - Math.round(turns)));
  const square = angle * angle;
  let sum = 1;
  for (let n = 21; n > 1; n -= 2) sum = 1 - sum * square * INVERSES[n] * INVERSES[n - 1];
  return angle * sum;
}

export function sinTurns(turns: number): number {
  return cosTurns(turns - 0.25);
}
