import { BLACK, RED, type DeviceArray, type Operator, type Step } from '../backend/backend.js';
import { relax, relaxFromZero, type Unsettled } from '../backend/verbs.js';

/** `after` is the adjoint of `before`, which makes a cycle symmetric, as CG needs. */
export interface Smoother {
  /** Smooths A x = b from x = 0. */
  before(A: Operator, x: DeviceArray, b: DeviceArray): Step[];
  after(A: Operator, x: DeviceArray, b: DeviceArray): Step[];
  /** The cells where `before` leaves a residual. They are also the only ones whose values `after` reads. */
  readonly unsettled: Unsettled;
}

export const redBlackGaussSeidel: Smoother = {
  before: (A, x, b) => [relaxFromZero(A, x, b, RED), relax(A, x, b, BLACK)],
  after: (A, x, b) => [relax(A, x, b, BLACK), relax(A, x, b, RED)],
  unsettled: { colours: RED, fromZero: true },
};
