import { InputError } from '../errors.js';
import { AXES, coordinate, describeCell, facesInRow, forEachRow, type Grid } from './grid.js';
import { ACTIVE, flagsAt, halfResistance, type Medium } from './medium.js';
import { readSamples, sampleAt } from './samples.js';
import { axisOf, forEachGivenFace, isUpper, SIDES } from './sides.js';
import type { Problem, Side } from './types.js';

/** The faces that join free cells to given heads, as parallel lists. Their sum in a cell is its leak. */
export interface Links {
  readonly cells: number[];
  readonly conductances: number[];
  readonly heads: number[];
}

/** The unknowns, and what ties them to given heads. */
export interface Domain {
  readonly medium: Medium;
  /** 1 in each cell whose head is unknown. Undefined when that is every cell. */
  readonly free: Uint8Array | undefined;
  readonly fixed: ReadonlyMap<number, number>;
  readonly links: Links;
}

export function readDomain(problem: Problem, medium: Medium): Domain {
  const fixed = readFixedHeads(problem, medium);
  const links: Links = { cells: [], conductances: [], heads: [] };
  for (const side of SIDES) linkSide(problem, medium, side, fixed, links);
  if (!medium.flags && fixed.size === 0 && medium.grid.count > 1)
    return { medium, free: undefined, fixed, links };

  const free = cellsWithInnerFaces(medium);
  for (const cell of links.cells) free[cell] = 1;
  for (const cell of fixed.keys()) free[cell] = 0;
  linkFixedCells(medium, fixed, free, links);
  return { medium, free, fixed, links };
}

export function isFree({ free }: Domain, cell: number): boolean {
  return !free || free[cell] === 1;
}

/** Whether two domains have the same matrix, so that they differ only in the values of given heads. */
export function haveSameMatrix(a: Domain, b: Domain): boolean {
  const same = (x: ArrayLike<number> = [], y: ArrayLike<number> = []): boolean => {
    for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
    return x.length === y.length;
  };
  return (
    a.medium === b.medium &&
    same(a.free, b.free) &&
    same(a.links.cells, b.links.cells) &&
    same(a.links.conductances, b.links.conductances)
  );
}

/** The total conductance from each linked cell to given heads. */
export function leakByCell({ cells, conductances }: Links): Map<number, number> {
  const leak = new Map<number, number>();
  cells.forEach((cell, link) => leak.set(cell, (leak.get(cell) ?? 0) + conductances[link]));
  return leak;
}

function addLink(links: Links, cell: number, resistance: number, head: number): void {
  links.cells.push(cell);
  links.conductances.push(1 / resistance);
  links.heads.push(head);
}

function readFixedHeads({ fixedHead }: Problem, medium: Medium): Map<number, number> {
  const fixed = new Map<number, number>();
  if (fixedHead === undefined) return fixed;
  const heads = readSamples(fixedHead, medium.grid.count, 'fixedHead');
  for (let cell = 0; cell < medium.grid.count; cell++) {
    const head = sampleAt(heads, cell);
    if (Number.isNaN(head) || !(flagsAt(medium, cell) & ACTIVE)) continue;
    if (!Number.isFinite(head)) {
      throw new InputError('fixedHead', `is ${head} in ${describeCell(medium.grid, cell)}`);
    }
    fixed.set(cell, head);
  }
  return fixed;
}

function linkSide(problem: Problem, medium: Medium, side: Side, fixed: Domain['fixed'], links: Links): void {
  const { grid } = medium;
  const axis = axisOf(side);
  const link = (cell: number, head: number): void => {
    if (flagsAt(medium, cell) & (1 << axis) && !fixed.has(cell)) {
      addLink(links, cell, halfResistance(medium, cell, axis), head);
    }
  };
  const first = links.cells.length;
  forEachGivenFace(problem, grid, side, 'head', link);
  if (problem.boundaries?.[side]?.pressureHead === undefined) return;

  const withHead = new Set(links.cells.slice(first));
  const elevations = faceElevations(grid, side);
  forEachGivenFace(problem, grid, side, 'pressureHead', (cell, pressure) => {
    if (withHead.has(cell)) {
      throw new InputError(
        `boundaries.${side}`,
        `gives both head and pressureHead beside ${describeCell(grid, cell)}; make one of them NaN there`,
      );
    }
    link(cell, pressure + elevations[coordinate(grid, cell, 2)]);
  });
}

/** By layer, the elevation of the centre of a cell's face on that side. */
function faceElevations(grid: Grid, side: Side): Float64Array {
  const height = axisOf(side) === 2 ? Number(isUpper(side)) : 0.5;
  let top = grid.origin[2];
  return grid.widths[2].map((width) => (top += width) - (1 - height) * width);
}

function cellsWithInnerFaces(medium: Medium): Uint8Array {
  const { grid, flags } = medium;
  const connected = new Uint8Array(grid.count);
  if (!flags) return connected.fill(Number(grid.count > 1));
  forEachRow(grid, (start, j, k) => {
    for (const axis of AXES) {
      const stride = grid.strides[axis];
      const end = start + facesInRow(grid, axis, j, k);
      for (let cell = start; cell < end; cell++) {
        if (flags[cell] & flags[cell + stride] & (1 << axis)) connected[cell] = connected[cell + stride] = 1;
      }
    }
  });
  return connected;
}

function linkFixedCells(medium: Medium, fixed: Domain['fixed'], free: Uint8Array, links: Links): void {
  const { grid } = medium;
  for (const [cell, head] of fixed) {
    for (const axis of AXES) {
      for (const direction of [-1, 1]) {
        const position = coordinate(grid, cell, axis) + direction;
        const neighbour = cell + direction * grid.strides[axis];
        if (position < 0 || position >= grid.cells[axis] || !free[neighbour]) continue;
        if (!(flagsAt(medium, cell) & flagsAt(medium, neighbour) & (1 << axis))) continue;
        const resistance = halfResistance(medium, cell, axis) + halfResistance(medium, neighbour, axis);
        addLink(links, neighbour, resistance, head);
      }
    }
  }
}
