import type { Step } from '../backend/backend.js';
import type { Level } from './level.js';
import type { Smoother } from './smoothers.js';

/** x ≈ A⁻¹ b on the first of `levels`, by one V-cycle (Ashby and Falgout 1996, algorithm 3.1). */
export function vCycle([level, ...coarser]: readonly Level[], smoother: Smoother): Step[] {
  const { operator: A, x, b, transfer } = level;
  // The coarsest level is one cell, which a sweep solves exactly.
  if (!transfer) return smoother.before(A, x, b);
  return [
    ...smoother.before(A, x, b),
    ...transfer.restrictResidual(x, b, smoother.unsettled),
    ...vCycle(coarser, smoother),
    ...transfer.prolong(x, smoother.unsettled.colours),
    ...smoother.after(A, x, b),
  ];
}
