/** The kernels, as the algorithms call them. Each verb describes a step; a backend runs it. */
import type { Axis } from '../problem/grid.js';
import { FROM_ZERO } from './backend.js';
import type { Colour, Colours, DeviceArray, Operator, Scalar, Step } from './backend.js';

type Vector = DeviceArray;

/** A step length, divided out by the kernel that uses it. It is zero unless the denominator is positive. */
export type Ratio = readonly [numerator: Scalar, denominator: Scalar];

/** What a smoother knows of the residual that it leaves. */
export interface Unsettled {
  /** It is zero in other cells. */
  readonly colours: Colours;
  /** These cells were last relaxed by `relaxFromZero`. */
  readonly fromZero?: boolean;
}

/** Enough for a geometric mean to within a few per cent. */
const COUPLING_SAMPLES = 4096;

/** x = 0 */
export function zero(x: Vector): Step {
  return { kernel: 'zero', grid: x.layout, arrays: { x } };
}

/** x = y */
export function copy(x: Vector, y: Vector): Step {
  return { kernel: 'copy', grid: x.layout, arrays: { x, y } };
}

/** product = x·y */
export function dot(x: Vector, y: Vector, product: Scalar): Step {
  return { kernel: 'dot', grid: x.layout, arrays: { x, y }, sums: [product] };
}

/** p = z − β p */
export function conjugate(p: Vector, z: Vector, beta: Ratio): Step {
  return { kernel: 'conjugate', grid: p.layout, arrays: { p, z }, inputs: beta };
}

/** x += α p, r −= α q and squaredNorm = r·r */
export function descend(x: Vector, p: Vector, r: Vector, q: Vector, alpha: Ratio, squaredNorm: Scalar): Step {
  return { kernel: 'descend', grid: x.layout, arrays: { x, p, r, q }, inputs: alpha, sums: [squaredNorm] };
}

/** q = A x, and the ratio (x·r) / (x·q) that steps to the least error along x. */
export function multiply({ faces, leak }: Operator, x: Vector, q: Vector, r: Vector, alpha: Ratio): Step {
  return { kernel: 'multiply', grid: x.layout, arrays: { faces, leak, x, q, r }, sums: alpha };
}

/** Solves each equation of one colour of A x = b for its own cell. */
export function relax({ faces, leak }: Operator, x: Vector, b: Vector, colour: Colour): Step {
  return { kernel: 'relax', grid: x.layout, colours: colour, arrays: { faces, leak, x, b } };
}

/** As `relax`, taking the other colour as zero, so that x need not be cleared first. */
export function relaxFromZero(A: Operator, x: Vector, b: Vector, colour: Colour): Step {
  return { ...relax(A, x, b, colour), kernel: 'relaxFromZero' };
}

/** Over a fixed sample of the open faces along `axis`: the sum of log₂ T, and how many there were. */
export function measureCoupling({ faces }: Operator, axis: Axis, mean: Ratio): Step {
  const grid = faces.layout;
  const items = Math.min(grid.span, COUPLING_SAMPLES);
  return { kernel: 'measureCoupling', grid, items, axis, arrays: { faces }, sums: mean };
}

/** Builds the 7-point operator on every other cell along `axis`. */
export function coarsen({ faces, leak }: Operator, axis: Axis, coarse: Operator): Step {
  const arrays = { faces, leak, coarseFaces: coarse.faces, coarseLeak: coarse.leak };
  return { kernel: 'coarsen', grid: coarse.leak.layout, other: leak.layout, axis, arrays };
}

/** coarse = Pᵀ (b − A x) */
export function restrictResidual(
  { faces, leak }: Operator,
  axis: Axis,
  x: Vector,
  b: Vector,
  coarse: Vector,
  { colours, fromZero }: Unsettled,
): Step {
  const arrays = { faces, leak, x, b, coarse };
  return {
    kernel: 'restrictResidual',
    grid: coarse.layout,
    other: x.layout,
    axis,
    mode: colours + (fromZero ? FROM_ZERO : 0),
    arrays,
  };
}

/** x += P coarse, in the cells of `colours`. */
export function prolong(
  { faces, leak }: Operator,
  axis: Axis,
  x: Vector,
  coarse: Vector,
  colours: Colours,
): Step {
  const arrays = { faces, leak, x, coarse };
  return { kernel: 'prolong', grid: x.layout, other: coarse.layout, axis, colours, arrays };
}

/** head += 2^exponent·x in extended precision, and x = 0. */
export function accumulate(head: DeviceArray, x: Vector, exponent: Scalar): Step {
  return { kernel: 'accumulate', grid: x.layout, arrays: { head, x }, inputs: [exponent] };
}

/** r = 2^exponent·(rhs − A·head) in extended precision, rounded to f32, and squaredNorm = r·r. */
export function extendedResidual(
  { faces, leak }: Operator,
  lowBits: Operator,
  head: DeviceArray,
  rhs: DeviceArray,
  r: Vector,
  exponent: Scalar,
  squaredNorm: Scalar,
): Step {
  const arrays = { faces, leak, lowFaces: lowBits.faces, lowLeak: lowBits.leak, head, rhs, r };
  return { kernel: 'extendedResidual', grid: r.layout, arrays, inputs: [exponent], sums: [squaredNorm] };
}

/** Logs a scalar for the host. */
export function record(value: Scalar): Step {
  return { kernel: 'record', items: 1, arrays: {}, inputs: [value] };
}

/** Logs a scalar, and ends the run if it has fallen to the run's `stopAt`. */
export function recordAndTest(value: Scalar): Step {
  return { ...record(value), mode: 1 };
}
