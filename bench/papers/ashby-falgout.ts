/** Tables 5.1 to 5.5 of Ashby and Falgout (1996). */
import { formatShape } from '../../src/format.js';
import {
  randomField,
  solve,
  type Method,
  type Problem,
  type Report,
  type SolverOptions,
} from '../../src/node.js';
import { markdownTable } from '../../src/bench/tables.js';
import { plot } from '../../src/picture/plot.js';

const AS_PUBLISHED = { axisRule: 'spacing', weights: 'published' } as const;
const SYMMETRIC = { ...AS_PUBLISHED, smoother: 'symmetric' } as const;
const COLUMNS: Readonly<Record<string, Method>> = {
  J2CG: 'j2cg',
  MJCG: { preset: 'mjcg', ...AS_PUBLISHED },
  MGCG: { preset: 'mgcg', ...SYMMETRIC },
  MG: { preset: 'mg', ...SYMMETRIC },
};

type Count = number | string;
const SIZES = [17, 33, 65, 129, 257];
const SIGMAS = [0, 0.5, 1, 1.5, 2, 2.5];
const PUBLISHED: Readonly<Record<string, Readonly<Record<string, readonly Count[]>>>> = {
  '5.1': { MG: [111, 58, 22, 19], MGCG: [21, 19, 14, 10] },
  '5.2': { MG: [12, 12, 12, 15], MGCG: [8, 8, 8, 10] },
  '5.3': {
    J2CG: [456, 963, 1895, 3706, 7391],
    MJCG: [12, 13, 15, 16, 'none'],
    MGCG: [9, 10, 10, 11, 11],
    MG: [12, 17, 18, 21, 23],
  },
  '5.4': {
    J2CG: [453, 957, 1860, 3665, 6696],
    MJCG: [11, 13, 16, 18, 'none'],
    MGCG: [9, 10, 10, 11, 13],
    MG: [12, 14, 19, 21, 22],
  },
  '5.5': {
    J2CG: [1701, 3121, 3388, 3670, 4273, 5259],
    MGCG: [9, 9, 9, 11, 17, 26],
    MG: [13, 13, 12, 22, 'diverged', 'diverged'],
  },
};
const VARIANTS = [
  ['1: a sweep on 3 × 3 × 3', { coarsestCells: [3, 3, 3] }],
  ['2: CG on 3 × 3 × 3', { coarsestCells: [3, 3, 3], coarsestSolver: 'cg' }],
  ['3: CG on 5 × 5 × 3', { coarsestCells: [5, 5, 3], coarsestSolver: 'cg' }],
  ['4: one cell', {}],
] as const;

/** @param spacing And `correlation`, along x and y. Both are a twentieth of that along z. */
function aquifer(n: number, spacing: number, correlation: number, sigma: number, allSides = false): Problem {
  const grid = { cells: [n, n, (n + 1) / 2], spacing: [spacing, spacing, spacing / 20] };
  const conductivity = randomField(grid, {
    geometricMean: 4,
    sigma,
    correlationLength: [correlation, correlation, correlation / 20],
  });
  const side = { head: 1 };
  return {
    grid,
    conductivity,
    boundaries: {
      xMin: side,
      xMax: side,
      yMin: side,
      yMax: side,
      ...(allSides && { zMin: side, zMax: side }),
    },
  };
}

export async function ashbyFalgout(options: SolverOptions, largest: number): Promise<Record<string, string>> {
  // The answer is a level head of 1, so the paper's start from zero has to be asked for.
  const run = async (problem: Problem, method: Method): Promise<Report> =>
    (await solve(problem, { ...options, method, initialHead: 0 })).report;
  const count = ({ converged, iterations, status }: Report): Count => (converged ? iterations : status);
  const parts: Record<string, string> = {};
  const histories: Report[] = [];

  const table = async (
    name: string,
    heading: string,
    rows: readonly (readonly [string, () => Problem, object?])[],
  ): Promise<void> => {
    const columns = Object.keys(PUBLISHED[name]);
    const lines: Count[][] = [];
    for (const [label, create, variant] of rows) {
      const [problem, line] = [create(), [label] as Count[]];
      for (const column of columns) {
        const report = await run(
          problem,
          variant ? { ...(COLUMNS[column] as object), ...variant } : COLUMNS[column],
        );
        if (name === '5.5' && column === 'MGCG') histories.push(report);
        line.push(`${count(report)} (${PUBLISHED[name][column][lines.length]})`);
      }
      lines.push(variant ? line : [...line, count(await run(problem, 'mgcg'))]);
    }
    parts[`table ${name}`] = markdownTable([heading, ...columns, ...(rows[0][2] ? [] : ['`mgcg`'])], lines);
  };
  const bySize = (create: (n: number) => Problem): [string, () => Problem][] =>
    SIZES.filter((n) => n <= largest).map((n) => [formatShape([n, n, (n + 1) / 2]), () => create(n)]);

  for (const name of ['5.1', '5.2']) {
    await table(
      name,
      'coarsest grid',
      VARIANTS.map(([label, variant]) => [label, () => aquifer(65, 16, 32, 1.5, name === '5.2'), variant]),
    );
  }
  await table(
    '5.3',
    'cells',
    bySize((n) => aquifer(n, 1024 / (n - 1), 128, 1.5)),
  );
  await table(
    '5.4',
    'cells',
    bySize((n) => aquifer(n, 4, 8, 1.5)),
  );
  await table(
    '5.5',
    'σ',
    SIGMAS.map((sigma) => [`${sigma}`, () => aquifer(Math.min(129, largest), 8, 16, sigma)]),
  );
  parts['ashby-falgout-5.5.svg'] = plot([
    {
      title: 'MGCG on the problems of table 5.5',
      x: { label: 'iteration' },
      y: { label: 'relative residual', log: true },
      series: histories.map(({ residualHistory }, row) => ({
        name: `σ = ${SIGMAS[row]}`,
        points: residualHistory.map((residual, iteration) => [iteration, residual]),
      })),
    },
  ]);
  return parts;
}
