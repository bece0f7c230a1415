/** The benchmark problems. The fields are standardised, so every seed has the stated spread. */
import { randomField, type Problem, type RandomFieldOptions } from '../src/node.js';

const LEFT_TO_RIGHT = { xMin: { head: 1 }, xMax: { head: 0 } };

function lognormal(cells: number[], spacing: number[], options: RandomFieldOptions): Problem {
  const grid = { cells, spacing };
  return {
    grid,
    conductivity: randomField(grid, { standardise: true, ...options }),
    boundaries: LEFT_TO_RIGHT,
  };
}

/** Ashby and Falgout's (1996) aquifer, with unequal heads on its four sides so that water flows. */
export function aquifer(n: number, sigma: number): Problem {
  const statistics = { geometricMean: 4, sigma, correlationLength: [16, 16, 0.8] };
  const boundaries = { ...LEFT_TO_RIGHT, yMin: { head: 0.7 }, yMax: { head: 0.2 } };
  return { ...lognormal([n, n, (n + 1) / 2], [8, 8, 0.4], statistics), boundaries };
}

/** Lackner and Menikoff's plane, with a power-law covariance. */
export function plane(n: number, sigma: number): Problem {
  return lognormal([n, n], [1, 1], {
    covariance: 'powerLaw',
    sigma,
    correlationLength: [32, 4],
    rotation: 15,
  });
}

/** One well far from the only given head. */
function well(): Problem {
  const medium = lognormal([128, 128, 32], [8, 8, 0.4], { sigma: 1.5, correlationLength: [32, 32, 0.8] });
  return { ...medium, boundaries: { xMin: { head: 0 } }, wells: [{ cell: [100, 64, 10], rate: -1 }] };
}

/** Blobs of sand that conduct a million times better than the clay around them. */
function sandAndClay(): Problem {
  const medium = lognormal([96, 96, 96], [1, 1, 1], {
    covariance: 'gaussian',
    sigma: 1,
    correlationLength: 4,
  });
  return {
    ...medium,
    conductivity: (medium.conductivity as Float64Array).map((k) => (Math.log(k) > 0.4 ? 1 : 1e-6)),
  };
}

export const PROBLEMS: Readonly<Record<string, () => Problem>> = {
  aquifer: () => aquifer(129, 1.5),
  plane: () => plane(1001, 2),
  well,
  'plane-rough': () => plane(1001, 3),
  'sand-and-clay': sandAndClay,
};
