/** Inexact Newton with a backtracking line search (Jones and Woodward 2001, section 3). */
import type { StepEquations } from './equations.js';
import type { JacobianSolver } from './linear.js';

export interface NewtonLimits {
  /** For the norm of the equations' residual, in their own scale. */
  readonly target: number;
  /** The norm must also fall to this share of where it began. */
  readonly reduction: number;
  readonly maxSteps: number;
  readonly maxLinearIterations: number;
  readonly signal?: AbortSignal;
}

export interface NewtonOutcome {
  /** Undefined if it converged. */
  readonly failure?: string;
  readonly steps: number;
  readonly linearIterations: number;
  /** At the start and after each step. */
  readonly norms: readonly number[];
}

/** Eisenstat and Walker's γ, and the bounds on their forcing term. f32 gives no more than the lower. */
const GAMMA = 0.9;
const FORCING = { least: 1e-5, most: 0.1 };
/** Armijo's share of the promised decrease that a step must deliver. */
const SUFFICIENT_DECREASE = 1e-4;
const SHORTEST_STEP = 1e-7;

export async function solveStep(
  equations: StepEquations,
  linear: JacobianSolver,
  length: number,
  limits: NewtonLimits,
): Promise<NewtonOutcome> {
  const norms = [await equations.begin(length)];
  const target = Math.min(limits.target, limits.reduction * norms[0] || Infinity);
  let [forcing, linearIterations] = [FORCING.most, 0];
  for (let steps = 0; ; steps++) {
    const norm = norms[steps];
    if (norm < target) return { steps, linearIterations, norms };
    if (steps === limits.maxSteps)
      return {
        failure: `Newton's method had not converged after ${steps} steps`,
        steps,
        linearIterations,
        norms,
      };
    limits.signal?.throwIfAborted();
    if (steps > 0) forcing = Math.max(GAMMA * (norm / norms[steps - 1]) ** 2, GAMMA * forcing ** 2);
    // Solving much further than the target would be wasted.
    forcing = Math.min(Math.max(forcing, FORCING.least, (0.3 * target) / norm), FORCING.most);

    const { exponent } = equations;
    await equations.linearise();
    const { iterations, reduction } = await linear.solve(
      norm * 2 ** exponent,
      forcing,
      limits.maxLinearIterations,
    );
    linearIterations += iterations;
    const reached = await searchLine(
      (share) => equations.tryStep(linear.x, share, exponent),
      norm,
      reduction,
    );
    if (reached === undefined) {
      return {
        failure: "no step in Newton's direction lowered the residual",
        steps: steps + 1,
        linearIterations,
        norms,
      };
    }
    norms.push(reached);
  }
}

/** Shortens the step to the least of a parabola through what is known of ‖F‖², until it is good enough. */
async function searchLine(
  normAt: (share: number) => Promise<number>,
  start: number,
  linearReduction: number,
): Promise<number | undefined> {
  const slope = -2 * (1 - linearReduction ** 2);
  for (let share = 1; share >= SHORTEST_STEP && slope < 0;) {
    const norm = await normAt(share);
    const squared = (norm / start) ** 2;
    if (squared <= 1 + SUFFICIENT_DECREASE * share * slope) return norm;
    const least = (-slope * share ** 2) / (2 * (squared - 1 - slope * share));
    share = Math.min(Math.max(least || 0, 0.1 * share), 0.5 * share);
  }
  return undefined;
}
