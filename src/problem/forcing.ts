import { InputError } from '../errors.js';
import { formatShape } from '../format.js';
import { isFree, type Domain, type Links } from './domain.js';
import { balanceSources, hasFloating } from './floating.js';
import { describeCell, forEachRow, type Grid } from './grid.js';
import type { Regions } from './regions.js';
import { norm, readSamples, sampleAt } from './samples.js';
import { readGivenFaces, SIDES } from './sides.js';
import { addSparse, sumByCell, type HostField, type SparseField } from './sparse.js';
import type { Field, Problem, Well } from './types.js';

/** What drives the flow: the right-hand side b of A·head = b. */
export interface Forcing {
  readonly rhs: HostField;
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
  const inAndOut = new Float64Array(2);
  const count = (flow: number): number => {
    inAndOut[flow > 0 ? 0 : 1] += Math.abs(flow);
    return flow;
  };
  const [cells, flows]: number[][] = [[], []];
  const add: AddFlow = (cell, flow) => {
    cells.push(cell);
    flows.push(count(flow));
  };
  const warnings = addWells(problem.wells ?? [], domain, add);
  for (const side of SIDES) {
    const faces = readGivenFaces(problem, grid, side, 'flux');
    faces.cells.forEach(
      (cell, face) => isFree(domain, cell) && add(cell, faces.values[face] * faces.areas[face]),
    );
  }
  const sparse = withGivenHeads(cells, flows, domain.links);
  let dense: Float64Array | undefined;
  if (problem.source !== undefined || hasFloating(regions)) {
    const field = new Float64Array(grid.count).fill(0);
    if (problem.source !== undefined)
      addSource(problem.source, domain, (cell, flow) => (field[cell] = count(flow)));
    dense = addSparse(field, sparse);
  }

  const size = norm(dense ?? sparse.values);
  if (!Number.isFinite(size * domain.medium.scale)) {
    throw new InputError('problem', 'its heads or sources are too large for double precision; change units');
  }
  const imbalance = dense ? balanceSources(dense, grid, regions) : 0;
  if (imbalance > 1e-10 * size) {
    const floor = (imbalance / size).toExponential(1);
    warnings.push(
      `Sources in a region with no given head do not quite balance, which leaves a residual of ${floor}.`,
    );
  }
  return { rhs: dense ?? sparse, norm: size, imbalance, inflow: inAndOut[0], outflow: inAndOut[1], warnings };
}

function withGivenHeads(cells: readonly number[], flows: readonly number[], links: Links): SparseField {
  const { conductances, heads } = links;
  const allCells = new Int32Array(heads.length + cells.length);
  const allFlows = new Float64Array(allCells.length);
  for (let link = 0; link < heads.length; link++) allFlows[link] = conductances[link] * heads[link];
  allCells.set(links.cells);
  allCells.set(cells, heads.length);
  allFlows.set(flows, heads.length);
  return sumByCell(allCells, allFlows);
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
