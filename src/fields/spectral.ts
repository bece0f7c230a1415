/** The randomised spectral method (Kraichnan 1970): a sum of waves drawn from the covariance's spectrum. */
import { forEachRow, mapAxes, type PerAxis } from '../problem/grid.js';
import type { Frame } from './frame.js';
import { cosTurns, exp, log, sinTurns } from './portable-math.js';
import type { RandomStream } from './random-stream.js';

const WAVES = 1024;
const AMPLITUDE = Math.sqrt(2 / WAVES);

/** Draws s for one wave, where the covariance is the mean of exp(−s r²). */
export type Sharpness = (random: RandomStream) => number;

/** exp(−r²) */
export const gaussian: Sharpness = () => 1;

/** (1 + r²)^−¼, for which s has a gamma distribution of shape ¼. This is Jöhnk's way to draw it. */
export const powerLaw: Sharpness = (random) => {
  for (;;) {
    const [x, y] = [exp(4 * log(random.uniform())), exp((4 / 3) * log(random.uniform()))];
    if (x + y <= 1) return (-log(random.uniform()) * x) / (x + y);
  }
};

/** Cosines and sines of a wave's phase along each axis. */
interface Wave {
  readonly cos: PerAxis<Float64Array>;
  readonly sin: PerAxis<Float64Array>;
}

/** Zero mean and unit variance. */
export function spectralField(frame: Frame, random: RandomStream, sharpness: Sharpness): Float64Array {
  const field = new Float64Array(frame.grid.count);
  const drawWave = (): Wave => {
    const deviation = Math.sqrt(2 * sharpness(random)) / (2 * Math.PI);
    const [x, y, z] = frame.project(mapAxes(() => deviation * random.normal()));
    const shift = random.uniform();
    const turns = [x, y, z.map((turn) => turn + shift)];
    return {
      cos: mapAxes((axis) => turns[axis].map(cosTurns)),
      sin: mapAxes((axis) => turns[axis].map(sinTurns)),
    };
  };
  // Four waves a pass quarter the traffic to the field.
  for (let count = 0; count < WAVES; count += 4) {
    const waves = [drawWave(), drawWave(), drawWave(), drawWave()];
    forEachRow(frame.grid, (start, j, k) => addToRow(field, start, waves, j, k));
  }
  return field;
}

/** cos(x + rest) = cos x · cos rest − sin x · sin rest, and the rest is constant along a row. */
function addToRow(field: Float64Array, start: number, waves: readonly Wave[], j: number, k: number): void {
  const [a0, a1, a2, a3] = waves.map(
    ({ cos, sin }) => AMPLITUDE * (cos[1][j] * cos[2][k] - sin[1][j] * sin[2][k]),
  );
  const [b0, b1, b2, b3] = waves.map(
    ({ cos, sin }) => AMPLITUDE * (sin[1][j] * cos[2][k] + cos[1][j] * sin[2][k]),
  );
  const [c0, c1, c2, c3] = waves.map(({ cos }) => cos[0]);
  const [s0, s1, s2, s3] = waves.map(({ sin }) => sin[0]);
  for (let i = 0; i < c0.length; i++) {
    field[start + i] +=
      a0 * c0[i] +
      a1 * c1[i] +
      (a2 * c2[i] + a3 * c3[i]) -
      (b0 * s0[i] + b1 * s1[i] + (b2 * s2[i] + b3 * s3[i]));
  }
}
