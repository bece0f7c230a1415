import type { Backend, Operator } from '../backend/backend.js';
import { conjugate, descend, dot, multiply, zero } from '../backend/verbs.js';
import type { Iteration } from './iteration.js';

/**
 * Flexible preconditioned conjugate gradients (Notay 2000). Each direction is made conjugate to the last one
 * explicitly and gets an exact line search, so the method survives a preconditioner that varies, and a
 * residual that is replaced or rescaled between steps.
 */
export function conjugateGradients(backend: Backend, A: Operator): Iteration {
  const [x, r, z, p, q] = Array.from({ length: 5 }, () => backend.createArray(A.leak.layout));
  const [zq, pq, pr, rr] = Array.from({ length: 4 }, () => backend.createScalar());
  return {
    x,
    r,
    z,
    squaredNorm: rr,
    restart: () => [zero(x), zero(p), zero(q)],
    step: (precondition) => [
      ...precondition,
      dot(z, q, zq),
      conjugate(p, z, [zq, pq]),
      multiply(A, p, q, r, [pr, pq]),
      descend(x, p, r, q, [pr, pq], rr),
    ],
  };
}
