import { InputError } from '../errors.js';
import { AXES, describeCell, type Axis, type Grid } from './grid.js';
import { readSamples } from './samples.js';
import type { Boundary, Problem, Side } from './types.js';

export const SIDES: readonly Side[] = ['xMin', 'xMax', 'yMin', 'yMax', 'zMin', 'zMax'];

export function axisOf(side: Side): Axis {
  return (SIDES.indexOf(side) >> 1) as Axis;
}

export function isUpper(side: Side): boolean {
  return side.endsWith('Max');
}

/** Faces of one side, as parallel lists. */
export interface GivenFaces {
  /** The cell behind each. */
  readonly cells: Int32Array;
  readonly areas: Float64Array;
  readonly values: Float64Array;
}

/** The faces of a side on which `kind` is given. */
export function readGivenFaces(problem: Problem, grid: Grid, side: Side, kind: keyof Boundary): GivenFaces {
  const field = problem.boundaries?.[side]?.[kind];
  const axis = axisOf(side);
  const size = field === undefined ? 0 : grid.count / grid.cells[axis];
  const [cells, areas, values] = [new Int32Array(size), new Float64Array(size), new Float64Array(size)];
  if (field === undefined) return { cells, areas, values };

  const { data, step, name } = readSamples(field, size, `boundaries.${side}.${kind}`);
  const [inner, outer] = AXES.filter((other) => other !== axis);
  const [innerWidths, outerWidths] = [grid.widths[inner], grid.widths[outer]];
  const [innerStride, outerStride] = [grid.strides[inner], grid.strides[outer]];
  const corner = isUpper(side) ? (grid.cells[axis] - 1) * grid.strides[axis] : 0;
  let count = 0;
  for (let row = 0, face = 0; row < outerWidths.length; row++) {
    for (let column = 0; column < innerWidths.length; column++, face++) {
      const value = data[face * step];
      if (value !== value) continue;
      cells[count] = corner + row * outerStride + column * innerStride;
      if (value - value !== 0)
        throw new InputError(name, `is ${value} beside ${describeCell(grid, cells[count])}`);
      areas[count] = innerWidths[column] * outerWidths[row];
      values[count++] = value;
    }
  }
  return {
    cells: cells.subarray(0, count),
    areas: areas.subarray(0, count),
    values: values.subarray(0, count),
  };
}
