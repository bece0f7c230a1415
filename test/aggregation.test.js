import { describe, expect, test } from 'vitest';
import { storedStencil } from '../src/backend/matrix.ts';
import { createHierarchy } from '../src/methods/hierarchies.ts';
import { PRESETS } from '../src/methods/parts.ts';
import { GridNetwork } from '../src/multigrid/aggregation/network.ts';
import { placeByColour, placeInOrder } from '../src/multigrid/aggregation/packing.ts';
import { aggregate } from '../src/multigrid/aggregation/pairing.ts';
import { Quotient } from '../src/multigrid/aggregation/quotient.ts';
import { createSolver } from '../src/node.ts';
import { readGrid } from '../src/problem/grid.ts';
import { readModel } from '../src/problem/model.ts';
import { BACKENDS } from './support/backends.js';
import { expectClose, expectSolved, expectSum } from './support/checks.js';
import { withMatrix } from './support/fixture.js';
import { conductivities, messyProblem, seeded, simpleProblem } from './support/random.js';
import * as reference from './support/reference.js';

const networkOf = (problem) => GridNetwork.ofDomain(readModel(problem, readGrid(problem.grid)).domain);

describe('aggregates', () => {
  test('never straddle a weak face between strong cells', () => {
    const cells = reference.cellsOf([24, 24]);
    const side = ({ at }) => Math.floor(at[1] / 3) % 2;
    const y = cells.map((cell) => (cell.at[1] % 3 === 0 ? 1e-6 : 1));
    const { parents, count } = aggregate(networkOf(simpleProblem([24, 24], { conductivity: { x: 1, y } })));
    const sides = Array.from({ length: count }, () => new Set());
    for (const cell of cells) sides[parents[cell.index]]?.add(side(cell));
    expect(sides.every(({ size }) => size === 1)).toBe(true);
    expect(count).toBeLessThan(cells.length / 3);
  });

  test('cover only active cells, so a masked grid has small coarse levels', () => {
    const active = reference.cellsOf([30, 30, 10]).map(({ at }) => Number(at[1] < 3));
    const { parents, count } = aggregate(networkOf(simpleProblem([30, 30, 10], { active })));
    expect(active.every((inside, cell) => inside || parents[cell] < 0)).toBe(true);
    expect(count).toBeLessThan(900 / 2.5);
  });

  test('get colours that no two neighbours share', () => {
    const fine = networkOf(messyProblem([14, 12, 9], 1));
    const coarse = new Quotient(fine, aggregate(fine)).toLevel();
    const { slots, ranges } = placeByColour(coarse);
    const colourOf = (node) => ranges.findIndex(([first, end]) => slots[node] >= first && slots[node] < end);
    expect(new Set(slots).size).toBe(coarse.count);
    for (let node = 0; node < coarse.count; node++) {
      expect([...coarse.neighbours.subarray(0, coarse.visit(node))].map(colourOf)).not.toContain(
        colourOf(node),
      );
    }
  });
});

describe.each(BACKENDS)('aggregation on %s', (_, options) => {
  /** The first coarse level, with its prolongation and matrix worked out naively from the same aggregates. */
  const withCoarseLevel = (problem, place, work) =>
    withMatrix(options, problem, async (fixture) => {
      const { workspace, domain, A, naive } = fixture;
      const hierarchy = createHierarchy(workspace, storedStencil(A), PRESETS.aggregation);
      await hierarchy.update(domain);
      const [{ transfer }, level] = hierarchy.levels;
      const fine = GridNetwork.ofDomain(domain);
      const grouping = aggregate(fine);
      const { slots, ranges, layout } = place(new Quotient(fine, grouping).toLevel());
      const P = {
        shape: [layout.span, 1, 1],
        rows: [...grouping.parents].map((parent) => (parent < 0 ? [] : [[1, slots[parent]]])),
      };
      const apply = (x) => reference.restrict(P, reference.multiply(naive, reference.prolong(P, x)));
      const scales = reference.restrict(P, reference.diagonal(naive));
      // A list's entry i is in slot i, and `read` takes the even cells from its first half.
      const readList = async (array) =>
        (await fixture.read(array)).map(
          (_, slot, values) => values[((2 * slot) % layout.span) + Number(2 * slot >= layout.span)],
        );
      const list = (values, array = workspace.array(layout)) => (
        fixture.backend.writeSlots(array, Float32Array.from(values)),
        array
      );
      const random = () =>
        fixture.vector(undefined, layout)[1].map((value, slot) => (scales[slot] ? value : 0));
      return work({ ...fixture, transfer, level, ranges, P, apply, scales, readList, list, random });
    });

  test.each([[[16, 14, 9]], [[40, 33, 21]]])(
    'the graph below %j is PᵀAP, with its transfers and sweeps',
    (cells) =>
      withCoarseLevel(messyProblem(cells, 6), placeByColour, async (fixture) => {
        const {
          naive,
          vector,
          scalar,
          run,
          read,
          transfer,
          level,
          ranges,
          P,
          apply,
          scales,
          readList,
          list,
          random,
        } = fixture;
        const [[x, xs], [b, bs], us, vs] = [vector(), vector(), random(), random()];
        const [u, v, q, sums] = [list(us, transfer.x), list(vs), list(vs), [scalar(), scalar()]];
        const [slope, curvature] = await run(
          [
            ...transfer.restrictResidual(x, b),
            ...transfer.prolong(x, 2),
            ...level.matrix.multiply(u, q, v, sums),
          ],
          ...sums,
        );
        expectClose(
          await readList(transfer.b),
          reference.restrict(P, reference.residual(naive, xs, bs)),
          1e-5,
          scales.map((d) => d + 1),
        );
        expectClose(await read(x), reference.combine(xs, 1, reference.prolong(P, us)), 1e-6);
        expectClose(await readList(q), apply(us), 1e-5, scales);
        expectSum(slope, us, vs);
        expectSum(curvature, us, apply(us), scales);

        // A sweep leaves the last colour's equations solved, and the sweep back the first's.
        const rhs = apply(vs).map(Math.fround);
        for (const [steps, [first, end]] of [
          [level.smoother.before(u, list(rhs)), ranges.at(-1)],
          [level.smoother.after(u, list(rhs)), ranges[0]],
        ]) {
          await run(steps);
          expectClose(
            apply(await readList(u)).slice(first, end),
            rhs.slice(first, end),
            1e-5,
            scales.slice(first, end),
          );
        }
      }),
  );

  test.each([2, 10])('the last level is solved exactly, with conductivities over %d decades', (decades) =>
    withCoarseLevel(
      simpleProblem([9, 8, 7], { conductivity: conductivities(504, decades, seeded(3)) }),
      ({ count }) => placeInOrder(count),
      async ({ run, level, apply, scales, readList, list, random }) => {
        const rhs = apply(random());
        const x = list(rhs);
        await run(level.smoother.alone(x, list(rhs)));
        expectClose(apply(await readList(x)), rhs, 1e-4, scales);
      },
    ),
  );

  test('new conductivities can keep the aggregates', async () => {
    const problem = simpleProblem([30, 24, 4]);
    const nudges = conductivities(2880, 0.5, seeded(2));
    const changed = { conductivity: problem.conductivity.map((k, cell) => k * nudges[cell]) };
    for (const reuseAggregates of [true, false]) {
      const solver = await createSolver(problem, {
        ...(await options()),
        method: { preset: 'aggregation', reuseAggregates },
      });
      const before = await solver.solve({ maxIterations: 0 });
      await solver.update(changed);
      const after = await solver.solve({ tolerance: 1e-6 });
      solver.dispose();
      expectSolved({ ...problem, ...changed }, after, 1e-6);
      expect(after.report.levels[1].cells[0] === before.report.levels[1].cells[0]).toBe(reuseAggregates);
    }
  });
});
