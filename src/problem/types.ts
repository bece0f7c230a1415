/**
 * One value for every cell, or the same value for all of them.
 * Cells run x fastest, then y, then z, with z up.
 */
export type Field = number | ArrayLike<number>;

export type Side = 'xMin' | 'xMax' | 'yMin' | 'yMax' | 'zMin' | 'zMax';

/**
 * What is given on one side of the grid. Each field has one value for every face of the side,
 * and NaN means "not on this face". Faces with nothing given carry no flow.
 */
export interface Boundary<F = Field> {
  /** Hydraulic head. */
  head?: F;
  /** Head minus the elevation of the face. */
  pressureHead?: F;
  /** Volume per area and time, positive inward. */
  flux?: F;
}

export interface Well {
  /** `[i, j]` or `[i, j, k]`, counted from 0. */
  cell: readonly number[];
  /** Volume per time. Negative extracts. */
  rate: number;
}

export interface GridDescription {
  /** `[nx, ny]` or `[nx, ny, nz]`. A 2-D grid has thickness 1. */
  cells: readonly number[];
  /** Per axis, the width of every cell or a list of widths. */
  spacing: readonly (number | ArrayLike<number>)[];
  /** The lowest corner. Zeros by default. */
  origin?: readonly number[];
}

/** Steady saturated flow, −∇·(K∇h) = q, in any consistent units. */
export interface Problem<F = Field> {
  grid: GridDescription;
  /** K, for all axes or for each. Zero closes a cell's faces on that axis; NaN makes the cell inactive. */
  conductivity: F | { x: F; y: F; z?: F };
  /** Cells at 0 or NaN are outside the model. */
  active?: F;
  boundaries?: Partial<Record<Side, Boundary<F>>>;
  /** Cells that are not NaN keep this head. */
  fixedHead?: F;
  /** Volume per cell volume and time, positive inward. */
  source?: F;
  wells?: readonly Well[];
}
