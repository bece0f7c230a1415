/**
 * One backward-Euler step of Richards' equation. A cell's `balance` is its gain of water over the step's length,
 * plus its outflow, less its sources. All is in extended precision but the derivatives.
 */
import type { DeviceArray, Operator, Scalar, Step } from '../backend.js';
import type { Ratio } from './core.js';

type Vector = DeviceArray;

/** The fields of a soil array, in order. Where α is 0 a cell is always saturated. */
export const SOIL_FIELDS = [
  'poreVolume',
  'elasticVolume',
  'elevation',
  'alpha',
  'n',
  'm',
  'residualSaturation',
  'saturationRange',
] as const;

/** What follows from the heads. */
export interface FlowState {
  readonly head: DeviceArray;
  readonly balance: DeviceArray;
  readonly water: DeviceArray;
  /** k_r */
  readonly permeability: DeviceArray;
  /** Two f32 fields: the derivatives by head of the balance through storage and links, and of k_r. */
  readonly slopes: DeviceArray;
}

/** The links to given heads, sorted by cell. */
export interface LinkLists {
  /** For each linked cell, its first link and its slot. One more entry ends the last. */
  readonly runs: DeviceArray;
  readonly cellCount: number;
  /** For each link: its conductance, the given head, and k_r there. */
  readonly given: DeviceArray;
  /** Receives each link's outflow. */
  readonly flows: DeviceArray;
}

/**
 * Evaluates van Genuchten's curves, and starts the balance with storage and sources.
 * @param rate One over the step's length, as the sum of three f32.
 */
export function storage(
  state: FlowState,
  soil: DeviceArray,
  oldWater: DeviceArray,
  sources: DeviceArray,
  rate: readonly Scalar[],
): Step {
  const { head, balance, water, permeability, slopes } = state;
  return {
    kernel: 'storage',
    grid: head.layout,
    inputs: rate,
    arrays: { head, soil, oldWater, sources, balance, water, permeability, slopes },
  };
}

/** Adds the flows to given heads, with k_r from upstream. */
export function linkFlows(
  { head, permeability, balance, slopes }: FlowState,
  { runs, cellCount, given, flows }: LinkLists,
): Step {
  return {
    kernel: 'linkFlows',
    grid: head.layout,
    other: flows.layout,
    items: cellCount,
    arrays: { runs, given, head, permeability, balance, slopes, flows },
  };
}

/** Adds the flows between cells, with k_r from upstream. */
export function faceFlows(
  { head, permeability, balance }: FlowState,
  faces: DeviceArray,
  lowFaces: DeviceArray,
): Step {
  return { kernel: 'faceFlows', grid: head.layout, arrays: { faces, lowFaces, head, permeability, balance } };
}

/**
 * The Jacobian of the balance (Jones and Woodward 2001, equations 10 and 11): a symmetric part, and for each face
 * the `drift` T·k_r′·ΔH, by which its flow follows the head upstream.
 */
export function linearise(
  { head, permeability, slopes }: FlowState,
  faces: DeviceArray,
  symmetric: Operator,
  drift: DeviceArray,
): Step {
  return {
    kernel: 'linearise',
    grid: head.layout,
    arrays: { faces, head, permeability, slopes, openFaces: symmetric.faces, leak: symmetric.leak, drift },
  };
}

/** q = J x */
export function multiplyJacobian({ faces, leak }: Operator, drift: DeviceArray, x: Vector, q: Vector): Step {
  return { kernel: 'multiplyJacobian', grid: x.layout, arrays: { faces, leak, drift, x, q } };
}

export function extendedCopy(moved: DeviceArray, head: DeviceArray): Step {
  return { kernel: 'extendedCopy', grid: head.layout, arrays: { moved, head } };
}

/** moved = head + 2^exponent·length·x */
export function extendedStep(
  moved: DeviceArray,
  head: DeviceArray,
  x: Vector,
  length: Ratio,
  exponent: Scalar,
): Step {
  return {
    kernel: 'extendedStep',
    grid: head.layout,
    inputs: [...length, exponent],
    arrays: { moved, head, x },
  };
}

/** r = 2^exponent·factor·(balance − base), rounded to f32, and squaredNorm = r·r. */
export function extendedDifference(
  r: Vector,
  balance: DeviceArray,
  base: DeviceArray,
  factor: Ratio,
  exponent: Scalar,
  squaredNorm: Scalar,
): Step {
  return {
    kernel: 'extendedDifference',
    grid: r.layout,
    inputs: [...factor, exponent],
    sums: [squaredNorm],
    arrays: { r, balance, base },
  };
}

/** The ratio Σ (1 + |head|)·|x| over x·x, which is the length of a step along x as large as the heads. */
export function weigh(head: DeviceArray, x: Vector, length: Ratio): Step {
  return { kernel: 'weigh', grid: x.layout, sums: length, arrays: { head, x } };
}
