import type { DeviceArray, Scalar, Step } from '../backend/backend.js';

/** The steps that make z ≈ A⁻¹ r, and leave r as it is. */
export type Precondition = (r: DeviceArray, z: DeviceArray) => Step[];

/** An iterative method for A x = b. It adds to `x`, and keeps the residual `r` in step with it. */
export interface Iteration {
  readonly x: DeviceArray;
  readonly r: DeviceArray;
  /** r·r after each step. */
  readonly squaredNorm: Scalar;
  /** Forgets earlier steps, and sets x to zero. */
  restart(): Step[];
  step(precondition: Precondition): Step[];
  /** The same as a restart and a step, with less work. */
  firstStep(precondition: Precondition): Step[];
}
