/** Media that defeat geometric multigrid. Each takes a grid's cells and a random stream, and gives part of a problem. */
import { randomField } from '../../src/index.ts';
import { cellsOf } from './reference.js';

const smoothField = (cells, random, correlationLength) =>
  randomField(
    { cells, spacing: cells.map(() => 1) },
    { sigma: 1, correlationLength, standardise: true, seed: Math.floor(1e6 * random()) },
  ).map(Math.log);

/** A spanning tree of the even cells of the bottom plane, with the same walls in every layer. */
function maze([nx, ny], random) {
  const open = new Set([0]);
  for (const path = [[0, 0]]; path.length > 0;) {
    const [i, j] = path.at(-1);
    const ways = [
      [2, 0],
      [-2, 0],
      [0, 2],
      [0, -2],
    ].filter(
      ([di, dj]) =>
        i + di >= 0 && i + di < nx && j + dj >= 0 && j + dj < ny && !open.has(i + di + nx * (j + dj)),
    );
    if (ways.length === 0) {
      path.pop();
      continue;
    }
    const [di, dj] = ways[Math.floor(ways.length * random())];
    open.add(i + di / 2 + nx * (j + dj / 2)).add(i + di + nx * (j + dj));
    path.push([i + di, j + dj]);
  }
  return ({ at }) => open.has(at[0] + nx * at[1]);
}

export const HARD_MEDIA = {
  'a contrast of 1e12 from cell to cell': (cells, random) => ({
    conductivity: cellsOf(cells).map(() => 10 ** (-12 * random())),
  }),
  'blobs of sand in clay, 1e12 apart': (cells, random) => ({
    conductivity: smoothField(cells, random, 3).map((y) => (y > 0.3 ? 1 : 1e-12)),
  }),
  'a random mask near percolation': (cells, random) => ({
    conductivity: 1,
    active: cellsOf(cells).map(() => Number(random() < (cells[2] ? 0.4 : 0.65))),
  }),
  'thin barriers with gaps': (cells, random) => {
    const gaps = Array.from({ length: cells[0] }, () => Math.floor(cells[1] * random()));
    return {
      conductivity: cellsOf(cells).map(({ at }) => (at[0] % 5 === 3 && at[1] !== gaps[at[0]] ? 1e-9 : 1)),
    };
  },
  'a maze': (cells, random) => ({
    conductivity: cellsOf(cells)
      .map(maze(cells, random))
      .map((open) => (open ? 1 : 1e-8)),
  }),
  'anisotropy whose direction varies': (cells, random) => {
    const [x, y, z] = [0, 1, 2].map(() =>
      smoothField(cells, random, 5).map((value) => (value > 0 ? 1 : 1e-6)),
    );
    return { conductivity: { x, y, z } };
  },
  'isolated pockets': (cells, random) => ({
    conductivity: smoothField(cells, random, 2).map((y) => (Math.abs(y) < 0.35 ? 0 : Math.exp(2 * y))),
  }),
  'no given head': (cells, random) => ({
    conductivity: smoothField(cells, random, 3).map((y) => (y > 0 ? 1 : 1e-4)),
    boundaries: {},
    wells: [
      { cell: cells.map(() => 0), rate: 1 },
      { cell: cells.map((n) => n - 1), rate: -1 },
    ],
  }),
};
