import type { Problem } from '../index.js';
import { intervalOf } from '../intervals.js';
import type { Point, View } from './scene.js';

export type Axis = 0 | 1 | 2;

/** A grid with three axes, whatever it was given with. */
export interface Geometry {
  readonly dimensions: number;
  readonly cells: readonly number[];
  readonly strides: readonly number[];
  /** Where the faces lie along each axis. */
  readonly edges: readonly Float64Array[];
}

export interface Plane {
  readonly across: Axis;
  readonly up: Axis;
  readonly normal: Axis;
  /** Of the slice, along the normal. */
  readonly index: number;
}

export function geometryOf({ cells: given, spacing, origin }: Problem['grid']): Geometry {
  const cells = [0, 1, 2].map((axis) => given[axis] ?? 1);
  const edges = cells.map((n, axis) => {
    const [widths = 1, start = 0] = [spacing.at(axis), origin?.[axis]];
    let place = start;
    return Float64Array.from({ length: n + 1 }, (_, index) =>
      typeof widths === 'number' ? start + index * widths : (place += widths[index - 1] ?? 0),
    );
  });
  return { dimensions: given.length, cells, strides: [1, cells[0], cells[0] * cells[1]], edges };
}

export function planeOf({ cells }: Geometry, { normal, depth }: Pick<View, 'normal' | 'depth'>): Plane {
  return {
    across: normal === 0 ? 1 : 0,
    up: normal === 2 ? 1 : 2,
    normal,
    index: Math.min(Math.floor(depth * cells[normal]), cells[normal] - 1),
  };
}

export function lengthAlong({ edges }: Geometry, axis: number): number {
  return edges[axis][edges[axis].length - 1] - edges[axis][0];
}

export function centreOf({ edges }: Geometry, axis: number, index: number): number {
  return (edges[axis][index] + edges[axis][index + 1]) / 2;
}

/** Of the nearest cell. */
export function indicesAt({ edges }: Geometry, point: Point): number[] {
  return edges.map((along, axis) => intervalOf(along, point[axis]));
}

export function isInside({ edges }: Geometry, point: Point): boolean {
  return edges.every((along, axis) => point[axis] >= along[0] && point[axis] <= along[along.length - 1]);
}
