import { cellCount } from '../problem/grid.js';
import { BOTH, FROM_ZERO, type KernelName, type Step } from './backend.js';

/** 4-byte words for each cell of the step's largest grid. Each face joins both colours, so half a sweep reads them all. */
const WORDS_PER_CELL: Readonly<Partial<Record<KernelName, (axes: number, step: Step) => number>>> = {
  zero: () => 1,
  copy: () => 2,
  dot: () => 2,
  conjugate: () => 3,
  descend: () => 6,
  multiply: (axes) => axes + 4,
  relax: (axes) => axes + 2,
  relaxFromZero: (axes) => axes + 1.5,
  coarsen: (axes) => 1.5 * (axes + 1),
  restrictResidual: (axes, { mode = BOTH }) => axes + (mode & FROM_ZERO ? 1 : mode === BOTH ? 3.5 : 2.5),
  prolong: (_, { colours }) => (colours === BOTH ? 3.5 : 2.5),
  extendedDescend: () => 8,
  accumulate: () => 6,
  extendedResidual: (axes) => 2 * axes + 7,
};

/** The bytes that a step of MGCG must move to and from memory, if caches serve every value that it reads twice. */
export function bytesMoved(step: Step): number {
  const grids = [step.grid, step.other].filter((grid) => grid !== undefined);
  const largest = grids.sort((a, b) => b.span - a.span).at(0);
  return largest
    ? 4 * cellCount(largest.cells) * (WORDS_PER_CELL[step.kernel]?.(largest.axes, step) ?? NaN)
    : 0;
}
