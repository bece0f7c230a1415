import { centreOf, lengthAlong, type Geometry, type Plane } from '../geometry.js';
import type { Point } from '../scene.js';

/** Room for the axes, in CSS pixels. */
export const MARGIN = { left: 54, right: 14, top: 8, bottom: 24 };

/** Between a slice and the canvas. */
export class Projection {
  constructor(
    readonly geometry: Geometry,
    readonly plane: Plane,
    readonly width: number,
    readonly height: number,
  ) {}

  /** The length of a pixel along each axis. It is zero along the normal. */
  get pixel(): Point {
    const { geometry, plane } = this;
    const sizes: Point = [0, 0, 0];
    sizes[plane.across] = lengthAlong(geometry, plane.across) / this.width;
    sizes[plane.up] = lengthAlong(geometry, plane.up) / this.height;
    return sizes;
  }

  x(place: number): number {
    const { across } = this.plane;
    return (
      MARGIN.left +
      ((place - this.geometry.edges[across][0]) / lengthAlong(this.geometry, across)) * this.width
    );
  }

  y(place: number): number {
    const { up } = this.plane;
    return (
      MARGIN.top + (1 - (place - this.geometry.edges[up][0]) / lengthAlong(this.geometry, up)) * this.height
    );
  }

  toPixel(points: ArrayLike<number>, at = 0): [number, number] {
    return [this.x(points[at + this.plane.across]), this.y(points[at + this.plane.up])];
  }

  /** The nearest point of the slice. */
  toPoint(x: number, y: number): Point {
    const { geometry, plane } = this;
    const place = (axis: number, share: number): number =>
      geometry.edges[axis][0] + lengthAlong(geometry, axis) * Math.min(Math.max(share, 1e-6), 1 - 1e-6);
    const point: Point = [0, 0, 0];
    point[plane.across] = place(plane.across, (x - MARGIN.left) / this.width);
    point[plane.up] = place(plane.up, 1 - (y - MARGIN.top) / this.height);
    point[plane.normal] = centreOf(geometry, plane.normal, plane.index);
    return point;
  }
}
