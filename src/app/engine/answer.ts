import {
  flowField,
  type Field,
  type FlowField,
  type FlowLine,
  type Problem,
  type Solution,
  type TransientSolution,
} from '../../index.js';
import { contourInterval } from '../../picture/ticks.js';
import { centreOf, indicesAt, isInside, type Geometry } from '../geometry.js';
import type { Point, View } from '../scene.js';
import { isByAxis, remembering } from './builder.js';

const FLOW_LINES = { plane: 24, volume: 20 };

export interface Reading {
  readonly indices: readonly number[];
  /** The rest are NaN in an inactive cell. */
  readonly conductivity: number;
  readonly head: number;
  readonly pressureHead: number;
  readonly speed: number;
  readonly saturation: number | undefined;
}

/** A solution, and what is derived from it when it is first needed. */
export class Answer {
  readonly head: Float64Array;
  readonly saturation: Float64Array | undefined;
  private readonly flow = remembering<FlowField>();
  private readonly speeds = remembering<Float64Array>();
  private readonly lines = remembering<FlowLine[]>();
  private readonly ranges = new Map<View['field'], [number, number]>();

  constructor(
    readonly problem: Problem,
    readonly geometry: Geometry,
    readonly solution: Solution | TransientSolution,
  ) {
    this.head = solution.head;
    this.saturation = 'saturation' in solution ? solution.saturation : undefined;
  }

  /** Conductivity and speed by their logarithms. */
  valuesOf(field: View['field']): (cell: number) => number {
    if (field === 'head') return (cell) => this.head[cell];
    if (field === 'saturation') return (cell) => this.saturation?.[cell] ?? 1;
    const values = field === 'speed' ? this.speed : this.conductivity;
    return (cell) => Math.log10(typeof values === 'number' ? values : values[cell]);
  }

  /** Over a sample of the whole grid, so that all slices share one scale. Rare extremes are left beyond it. */
  rangeOf(field: View['field']): [number, number] {
    const known = field === 'saturation' ? ([0, 1] as [number, number]) : this.ranges.get(field);
    if (known) return known;
    const [valueOf, { length }, sample] = [this.valuesOf(field), this.head, [] as number[]];
    for (let index = 0, count = Math.min(length, 20_000); index < count; index++) {
      const cell = count === length ? index : Math.floor(length * ((index * Math.SQRT2) % 1));
      if (Number.isFinite(this.head[cell] + valueOf(cell))) sample.push(valueOf(cell));
    }
    const sorted = Float64Array.from(sample).sort();
    const trim = Math.floor(sorted.length * (field === 'speed' ? 0.005 : 0.0005));
    const range: [number, number] = [sorted[trim] ?? 0, sorted.at(-1 - trim) ?? 0];
    if (field !== 'head' && range[1] - range[0] < 1e-6) [range[0], range[1]] = [range[0] - 1, range[1] + 1];
    this.ranges.set(field, range);
    return range;
  }

  flowLines(): FlowLine[] {
    const starts = this.geometry.cells.includes(1) ? FLOW_LINES.plane : FLOW_LINES.volume;
    return this.lines(0, () =>
      contourInterval(...this.rangeOf('head')) ? this.field.trace({ starts, porosity: 1 }) : [],
    );
  }

  particles({ particles, backward, porosity }: View): FlowLine[] {
    const starts = particles.filter((point) => isInside(this.geometry, point));
    const direction = backward ? 'backward' : 'forward';
    return starts.length > 0
      ? this.field.trace({ starts, direction, porosity: this.problem.soil ? undefined : porosity })
      : [];
  }

  read(point: Point): Reading {
    const indices = indicesAt(this.geometry, point);
    const cell = indices.reduce((sum, index, axis) => sum + index * this.geometry.strides[axis], 0);
    return {
      indices: indices.slice(0, this.geometry.dimensions),
      conductivity: 10 ** this.valuesOf('conductivity')(cell),
      head: this.head[cell],
      pressureHead: this.head[cell] - centreOf(this.geometry, 2, indices[2]),
      speed: this.speed[cell],
      saturation: this.saturation?.[cell],
    };
  }

  private get conductivity(): Field {
    const { conductivity } = this.problem;
    return isByAxis(conductivity) ? conductivity.x : conductivity;
  }

  private get field(): FlowField {
    const { report } = this.solution;
    return this.flow(0, () => flowField(this.problem, this.head, 'time' in report ? report.time : undefined));
  }

  private get speed(): Float64Array {
    return this.speeds(0, () => {
      const { x, y, z } = this.field.velocities();
      return x.map((along, cell) => Math.sqrt(along * along + y[cell] * y[cell] + z[cell] * z[cell]));
    });
  }
}
