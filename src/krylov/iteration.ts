import type { DeviceArray, Scalar, Step } from '../backend/backend.js';

/** An iterative method for A x = b. It adds to `x`, and keeps the residual `r` in step with it. */
export interface Iteration {
  readonly x: DeviceArray;
  readonly r: DeviceArray;
  /** Where the preconditioner leaves its approximation of A⁻¹ r. */
  readonly z: DeviceArray;
  /** r·r after each step. */
  readonly squaredNorm: Scalar;
  /** Forgets earlier steps, and sets x to zero. */
  restart(): Step[];
  step(precondition: readonly Step[]): Step[];
}
