import { InputError } from '../errors.js';
import { describeCell, type Axis, type Grid } from './grid.js';
import { readSamples, sampleAt } from './samples.js';
import type { Boundary, Problem, Side } from './types.js';

export const SIDES: readonly Side[] = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax'];

export function axisOf(side: Side): Axis {
  return (SIDES.indexOf(side) >> 1) as Axis;
}

export function isUpper(side: Side): boolean {
  return side.endsWith('Max');
}

/** Calls `visit` for each face of a side on which `kind` is given, with the cell behind it. */
export function forEachGivenFace(
  problem: Problem,
  grid: Grid,
  side: Side,
  kind: keyof Boundary,
  visit: (cell: number, value: number) => void,
): void {
  const field = problem.boundaries?.[side]?.[kind];
  if (field === undefined) return;
  const axis = axisOf(side);
  const [stride, length] = [grid.strides[axis], grid.cells[axis]];
  const faces = grid.count / length;
  const values = readSamples(field, faces, `boundaries.${side}.${kind}`);
  const offset = isUpper(side) ? (length - 1) * stride : 0;
  for (let face = 0; face < faces; face++) {
    const value = sampleAt(values, face);
    if (Number.isNaN(value)) continue;
    const cell = offset + (face % stride) + Math.floor(face / stride) * stride * length;
    if (!Number.isFinite(value)) {
      throw new InputError(values.name, `is ${value} beside ${describeCell(grid, cell)}`);
    }
    visit(cell, value);
  }
}
