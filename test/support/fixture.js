import { createOperator, runOnce } from '../../src/backend/backend.ts';
import { record } from '../../src/backend/verbs.ts';
import { readGrid } from '../../src/problem/grid.ts';
import { readModel } from '../../src/problem/model.ts';
import { withBackend } from './backends.js';
import { product, seeded, signedValues } from './random.js';
import { assemble } from './reference.js';

/** Puts a problem's matrix on a backend as `A`, beside the naive one as `naive`, with shorthands for tests. */
export function withMatrix(options, problem, work) {
  const grid = readGrid(problem.grid);
  return withBackend(options, grid, async (backend) => {
    const { domain } = readModel(problem, grid);
    const layout = backend.layout(grid.cells);
    const [A, lowBits] = [createOperator(backend, layout), createOperator(backend, layout, 'u32')];
    await backend.discretise(domain, A, lowBits);
    const naive = assemble(problem);
    for (const values of [...naive.faces, naive.leak])
      values.forEach((value, i) => (values[i] = value * domain.medium.scale));
    const random = seeded(7);
    const vector = (values, on = layout, type = 'f32') => {
      const array = backend.createArray(on, type);
      values ??= signedValues(product(on.cells), random);
      backend.write(array, values);
      return [array, values];
    };
    const scalar = (value = 0) => {
      const place = backend.createScalar();
      backend.setScalar(place, value);
      return place;
    };
    const run = (steps, ...scalars) => runOnce(backend, [...steps, ...scalars.map(record)]);
    return work({
      backend,
      layout,
      A,
      lowBits,
      naive,
      vector,
      scalar,
      run,
      read: (array) => backend.read(array),
    });
  });
}
