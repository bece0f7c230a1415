import { centreOf, indicesAt, type Geometry } from '../geometry.js';
import type { Point, Stroke } from '../scene.js';

/** Sets every cell whose centre the brush has passed over, and at least the cells under its path. */
export function paint(
  field: Float64Array,
  geometry: Geometry,
  { normal, radii, conductivity, points }: Stroke,
): void {
  const { cells, strides } = geometry;
  const [u, v] = [0, 1, 2].filter((axis) => axis !== normal);
  points.forEach((to, index) => {
    const from = points[Math.max(index - 1, 0)];
    const [low, high] = [-1, 1].map((sign) =>
      indicesAt(
        geometry,
        to.map(
          (place, axis) => (sign < 0 ? Math.min : Math.max)(place, from[axis]) + sign * radii[axis],
        ) as Point,
      ),
    );
    for (let j = low[v]; j <= high[v]; j++) {
      for (let i = low[u]; i <= high[u]; i++) {
        // In units of the radii, which are at least most of a cell.
        const [ru, rv] = [
          [u, i],
          [v, j],
        ].map(([axis, at]) =>
          Math.max(radii[axis], 0.75 * (geometry.edges[axis][at + 1] - geometry.edges[axis][at])),
        );
        const [x, y] = [(centreOf(geometry, u, i) - from[u]) / ru, (centreOf(geometry, v, j) - from[v]) / rv];
        const [dx, dy] = [(to[u] - from[u]) / ru, (to[v] - from[v]) / rv];
        const t = Math.min(Math.max((x * dx + y * dy) / (dx * dx + dy * dy || 1), 0), 1);
        if ((x - t * dx) ** 2 + (y - t * dy) ** 2 > 1) continue;
        for (let k = 0; k < cells[normal]; k++) {
          const cell = i * strides[u] + j * strides[v] + k * strides[normal];
          if (!Number.isNaN(field[cell])) field[cell] = conductivity;
        }
      }
    }
  });
}
