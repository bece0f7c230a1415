import { InputError } from '../errors.js';
import { formatShape } from '../format.js';
import { isFree, type Domain } from './domain.js';
import { balanceSources } from './floating.js';
import { describeCell, faceArea, forEachRow, type Grid } from './grid.js';
import type { Regions } from './regions.js';
import { norm, readSamples, sampleAt } from './samples.js';
import { axisOf, forEachGivenFace, SIDES } from './sides.js';
import type { Field, Problem, Well } from './types.js';

/** What drives the flow: the right-hand side b of A·head = b. */
export interface Forcing {
  readonly rhs: Float64Array;
  /** ‖b‖₂, before any imbalance was taken out. */
  readonly norm: number;
  /** The norm of the part of b that no head can satisfy. It is left out of `rhs`. */
  readonly imbalance: number;
  /** What sources, wells and flux boundaries bring in and take out, both positive. */
  readonly inflow: number;
  readonly outflow: number;
  readonly warnings: readonly string[];
}

type AddFlow = (cell: number, flow: number) => void;

export function readForcing(problem: Problem, domain: Domain, regions: Regions): Forcing {
  const { grid } = domain.medium;
  const rhs = new Float64Array(grid.count);
  const inAndOut = new Float64Array(2);
  const add: AddFlow = (cell, flow) => {
    rhs[cell] += flow;
    inAndOut[flow > 0 ? 0 : 1] += Math.abs(flow);
  };
  if (problem.source !== undefined) addSource(problem.source, domain, add);
  const warnings = addWells(problem.wells ?? [], domain, add);
  for (const side of SIDES) {
    forEachGivenFace(problem, grid, side, 'flux', (cell, flux) => {
      if (isFree(domain, cell)) add(cell, flux * faceArea(grid, cell, axisOf(side)));
    });
  }
  const { cells, conductances, heads } = domain.links;
  for (let link = 0; link < cells.length; link++) rhs[cells[link]] += conductances[link] * heads[link];

  const size = norm(rhs);
  if (!Number.isFinite(size * domain.medium.scale)) {
    throw new InputError('problem', 'its heads or sources are too large for double precision; change units');
  }
  const imbalance = balanceSources(rhs, grid, regions);
  if (imbalance > 1e-10 * size) {
    const floor = (imbalance / size).toExponential(1);
    warnings.push(
      `Sources in a region with no given head do not quite balance, which leaves a residual of ${floor}.`,
    );
  }
  return { rhs, norm: size, imbalance, inflow: inAndOut[0], outflow: inAndOut[1], warnings };
}

function addSource(field: Field, domain: Domain, add: AddFlow): void {
  const { grid } = domain.medium;
  const source = readSamples(field, grid.count, 'source');
  const [dx, dy, dz] = grid.widths;
  forEachRow(grid, (start, j, k) => {
    for (let i = 0, cell = start; i < dx.length; i++, cell++) {
      if (!isFree(domain, cell)) continue;
      const rate = sampleAt(source, cell);
      if (!Number.isFinite(rate)) {
        throw new InputError(
          'source',
          `is ${rate} in active ${describeCell(grid, cell)}; give 0 for no source`,
        );
      }
      add(cell, rate * dx[i] * dy[j] * dz[k]);
    }
  });
}

function addWells(wells: readonly Well[], domain: Domain, add: AddFlow): string[] {
  const { grid } = domain.medium;
  const warnings: string[] = [];
  wells.forEach((well, index) => {
    const name = `wells[${index}]`;
    const cell = locate(well, grid, `${name}.cell`);
    if (isFree(domain, cell)) add(cell, well.rate);
    else if (domain.fixed.has(cell)) warnings.push(`${name} has no effect: its cell has a fixed head.`);
    else throw new InputError(`${name}.cell`, `${describeCell(grid, cell)} is inactive or has no open face`);
  });
  return warnings;
}

function locate({ cell }: Well, grid: Grid, name: string): number {
  if (cell.length < grid.dimensions) throw new InputError(name, 'needs three indices in a 3-D grid');
  if (cell.some((index, axis) => index >= grid.cells[axis])) {
    const shape = formatShape(grid.cells.slice(0, grid.dimensions));
    throw new InputError(name, `[${cell.join(', ')}] is outside the grid of ${shape}; cells count from 0`);
  }
  return cell.reduce((sum, index, axis) => sum + index * grid.strides[axis], 0);
}
