/** The hierarchy of Ashby and Falgout (1996): halve one axis at a time, down to one cell. */
import { createOperator, runOnce, type Backend, type Step } from '../backend/backend.js';
import { coarsen, measureCoupling, prolong, record, restrictResidual, type Ratio } from '../backend/verbs.js';
import {
  AXES,
  AXIS_NAMES,
  cellCount,
  mapAxes,
  type Axis,
  type PerAxis,
  type Shape,
} from '../problem/grid.js';
import type { Hierarchy, Level } from './level.js';

/** Per axis, the mean of log₂ T over the open faces. */
type Coupling = PerAxis<number>;

/** A guessed axis stands unless another's geometric-mean transmissibility is 1.2 times as large. */
const NEAR_TIE = Math.log2(1.2);
/** Below any real coupling, but above an axis that has one cell left. */
const CLOSED = -1000;

/**
 * Each level is coarsened along its most strongly coupled axis. Measuring before each choice would take
 * a round trip to the device for every level. So all remaining axes are guessed, the levels are built and
 * measured in one run, and they are kept up to the first wrong guess.
 */
export class Semicoarsening implements Hierarchy {
  readonly levels: Level[];
  private readonly axes: Axis[] = [];
  private readonly mean: Ratio;

  constructor(
    private readonly backend: Backend,
    finest: Level,
  ) {
    this.levels = [finest];
    this.mean = [backend.createScalar(), backend.createScalar()];
  }

  async update(): Promise<boolean> {
    let first = 0;
    for (let rebuilt = false; ; rebuilt = true) {
      const couplings = await this.buildAndMeasure(first);
      const wrong = couplings.findIndex((coupling, offset) => !this.suits(first + offset, coupling));
      if (wrong < 0) return rebuilt;
      first += wrong;
      this.discardCoarserThan(first);
      for (const axis of guessAxes(this.shape(first), couplings[wrong])) this.addLevel(axis);
    }
  }

  private shape(index: number): Shape {
    return this.levels[index].x.layout.cells;
  }

  private suits(index: number, coupling: Coupling): boolean {
    return index < this.axes.length && coupling[this.axes[index]] >= Math.max(...coupling) - NEAR_TIE;
  }

  /** Computes the operators below level `first`, and returns the couplings from `first` on. */
  private async buildAndMeasure(first: number): Promise<Coupling[]> {
    const divisible = this.levels.slice(first).filter(({ x }) => cellCount(x.layout.cells) > 1);
    if (divisible.length === 0) return [];
    const steps = divisible.flatMap(({ operator, x }, offset): Step[] => {
      const measures = AXES.filter((axis) => x.layout.cells[axis] > 1).flatMap((axis) => [
        measureCoupling(operator, axis, this.mean),
        ...this.mean.map(record),
      ]);
      const next = this.levels.at(first + offset + 1);
      return next ? [...measures, coarsen(operator, this.axes[first + offset], next.operator)] : measures;
    });
    const log = [...(await runOnce(this.backend, steps))];
    return divisible.map(({ x }) =>
      mapAxes((axis) => {
        if (x.layout.cells[axis] === 1) return -Infinity;
        const [sum, count] = log.splice(0, 2);
        return count > 0 ? sum / count : CLOSED;
      }),
    );
  }

  private addLevel(axis: Axis): void {
    const { backend } = this;
    const fine = this.levels[this.axes.length];
    const layout = backend.layout(halved(fine.x.layout.cells, axis));
    const coarse = {
      operator: createOperator(backend, layout),
      b: backend.createArray(layout),
      x: backend.createArray(layout),
    };
    fine.transfer = {
      along: AXIS_NAMES[axis],
      restrictResidual: (x, b, unsettled) => [
        restrictResidual(fine.operator, axis, x, b, coarse.b, unsettled),
      ],
      prolong: (x, colours) => [prolong(fine.operator, axis, x, coarse.x, colours)],
    };
    this.axes.push(axis);
    this.levels.push(coarse);
  }

  private discardCoarserThan(index: number): void {
    for (const { operator, b, x } of this.levels.splice(index + 1)) {
      for (const array of [operator.faces, operator.leak, b, x]) this.backend.releaseArray(array);
    }
    this.axes.length = index;
  }
}

function halved(cells: Shape, along: Axis): Shape {
  return mapAxes((axis) => (axis === along ? Math.ceil(cells[axis] / 2) : cells[axis]));
}

/** In a uniform medium, coarsening halves T along its axis and doubles it across: two octaves between them. */
function guessAxes(cells: Shape, coupling: Coupling): Axis[] {
  if (cellCount(cells) === 1) return [];
  const strongest = coupling.indexOf(Math.max(...coupling)) as Axis;
  const next = halved(cells, strongest);
  const weakened = mapAxes((axis) =>
    next[axis] === 1 ? -Infinity : coupling[axis] - (axis === strongest ? 2 : 0),
  );
  return [strongest, ...guessAxes(next, weakened)];
}
