/** Times each kernel on the finest level against a plain copy of as many bytes. */
import { BLACK, RED, runOnce, type Backend, type Step } from '../src/backend/backend.js';
import { bytesMoved } from '../src/backend/traffic.js';
import * as verbs from '../src/backend/verbs.js';
import { Workspace } from '../src/backend/workspace.js';
import { halved } from '../src/multigrid/semicoarsening.js';
import { AXES, AXIS_NAMES } from '../src/problem/grid.js';
import type { Model } from '../src/problem/model.js';
import { markdownTable, median, repeat } from './statistics.js';

const SAMPLE_SECONDS = 0.1;

export async function benchmarkKernels(backend: Backend, model: Model): Promise<string> {
  const { count } = model.domain.medium.grid;
  const rows: string[][] = [];
  let copySecondsPerByte: number | undefined;
  for (const [name, step] of await finestLevelSteps(backend, model)) {
    const [seconds, bytes] = [await timeStep(backend, step), bytesMoved(step)];
    copySecondsPerByte ??= seconds / bytes;
    const ratio = seconds / bytes / copySecondsPerByte;
    rows.push([
      name,
      `${bytes / count}`,
      ...[(1e9 * seconds) / count, bytes / seconds / 1e9, ratio].map((x) => x.toFixed(2)),
    ]);
  }
  return markdownTable(['kernel', 'bytes a cell', 'ns a cell', 'GB/s', 'time / copy'], rows);
}

/** The copy comes first. */
async function finestLevelSteps(backend: Backend, { domain }: Model): Promise<[string, Step][]> {
  const { cells, count } = domain.medium.grid;
  const [layout, workspace] = [backend.layout(cells), new Workspace(backend)];
  const [A, lowBits] = [workspace.operator(layout), workspace.operator(layout, 'u32')];
  await backend.discretise(domain, A, lowBits);
  const [x, b, p, q, head, rhs] = (['f32', 'f32', 'f32', 'f32', 'f64', 'f64'] as const).map((type) =>
    backend.createArray(layout, type),
  );
  const values = Float64Array.from({ length: count }, (_, cell) => Math.sin(cell));
  for (const array of [x, b, p, q, head, rhs]) backend.write(array, values);
  // `unset` stays zero, so that repeating a step never overflows.
  const [sum, otherSum, unset] = [0, 1, 2].map(() => backend.createScalar());
  const [small, one] = [workspace.scalar(1e-9), workspace.scalar(1)];
  const transfers = AXES.slice(0, layout.axes).flatMap((axis): [string, Step][] => {
    const coarse = backend.layout(halved(cells, axis));
    const vector = backend.createArray(coarse);
    return [
      [`coarsen ${AXIS_NAMES[axis]}`, verbs.coarsen(A, { axis }, workspace.operator(coarse))],
      [
        `restrictResidual ${AXIS_NAMES[axis]}`,
        verbs.restrictResidual(A, { axis }, x, b, vector, { colours: RED, fromZero: true }),
      ],
      [`prolong ${AXIS_NAMES[axis]}`, verbs.prolong(A, { axis }, q, vector, RED)],
    ];
  });
  const steps = [
    verbs.copy(q, p),
    verbs.dot(x, b, sum),
    verbs.conjugate(p, x, [unset, unset]),
    verbs.descend(x, p, b, q, [unset, unset], sum),
    verbs.multiply(A, p, q, b, [sum, otherSum]),
    verbs.relaxFromZero(A, x, b, RED),
    verbs.relax(A, x, b, BLACK),
    verbs.extendedDescend(head, unset, p, b, q, [small, one], sum),
    verbs.extendedResidual(A, lowBits, head, rhs, q, unset, sum),
  ];
  return [...steps.map((step): [string, Step] => [step.kernel, step]), ...transfers];
}

async function timeStep(backend: Backend, step: Step): Promise<number> {
  // Reading a scalar back is what waits for the device.
  const wait = verbs.record(backend.createScalar());
  const time = async (repeats: number): Promise<number> => {
    const program = await backend.compile([...Array<Step>(repeats).fill(step), wait]);
    const start = performance.now();
    await program.run();
    program.release();
    return (performance.now() - start) / 1000 / repeats;
  };
  await runOnce(backend, [step, wait]);
  const repeats = Math.ceil(SAMPLE_SECONDS / (await time(1)));
  return median(await repeat(3, () => time(repeats)));
}
