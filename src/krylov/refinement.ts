/**
 * Double-precision answers from an f32 iteration. The iteration works on a correction. Each time its
 * residual has fallen far enough, the correction joins an extended-precision solution, the true residual
 * replaces the iteration's own, and the iteration goes on with the same search direction.
 */
import { LOG_CAPACITY, type Program } from '../backend/backend.js';

/** The extended-precision side of a solve. */
export interface Refiner {
  /** How far the iteration's residual may fall in one leg before rounding makes it untrustworthy. */
  readonly legReduction: number;
  readonly maxLegs: number;
  /** The last leg aims at this fraction of the target, since the true residual is a little larger. */
  readonly margin: number;
  /** Adds 2^exponent·x to the solution, and clears x for the next leg. */
  correct(exponent: number): Promise<void>;
  /** Sets r to 2^exponent times the true residual, and returns the norm of r. */
  replaceResidual(exponent: number): Promise<number>;
}

export type Status = 'converged' | 'maxIterations' | 'stalled' | 'diverged';

export interface Goal {
  /** Roughly the largest the residual's norm can be at the start. */
  readonly typicalNorm: number;
  readonly targetNorm: number;
  readonly maxIterations: number;
  readonly signal?: AbortSignal;
  onIteration(iteration: number, norm: number): void;
}

export interface Outcome {
  readonly status: Status;
  /** The residual's norm at the start and after each iteration. The last is always a true one. */
  readonly norms: readonly number[];
}

/** After so many legs in a row that fail to halve the best residual, rounding has the last word. */
const FRUITLESS_LEGS = 4;
/** A scaled norm within these bounds leaves f32 room to square what is 1e-7 of it. */
const SCALED_NORMS = [2 ** -20, 2 ** 30];
/** How long the device may run before progress is reported and an abort is heard. */
const BATCH_SECONDS = 0.25;

export class Refinement {
  /** Measured, and kept from one solve to the next. */
  private batchLimit = 4;
  /** The iteration's x and r are 2^exponent times the real ones. */
  private exponent = 0;

  constructor(private readonly refiner: Refiner) {}

  /** @param step One iteration, which logs r·r and stops the run when that reaches `stopAt`. */
  async solve(step: Program, goal: Goal): Promise<Outcome> {
    const { legReduction, maxLegs, margin } = this.refiner;
    const norms = [await this.trueNorm(goal.typicalNorm)];
    let best = norms[0];
    for (let legs = 0, fruitless = 0; ; legs++) {
      const norm = norms[norms.length - 1];
      if (norm <= goal.targetNorm) return { status: 'converged', norms };
      if (norms.length > goal.maxIterations) return { status: 'maxIterations', norms };
      if (legs === maxLegs || fruitless === FRUITLESS_LEGS) return { status: 'stalled', norms };

      const legStart = norms.length;
      await this.runLeg(step, goal, norms, Math.max(legReduction * norm, margin * goal.targetNorm));
      const estimate = norms[norms.length - 1];
      if (!Number.isFinite(estimate)) {
        // The correction is dropped, so the solution is the one that this leg began with.
        norms.fill(norm, legStart);
        return { status: 'diverged', norms };
      }
      await this.refiner.correct(-this.exponent);
      const reached = await this.trueNorm(Math.max(estimate, legReduction * norm));
      norms[norms.length - 1] = reached;
      fruitless = reached < best / 2 ? 0 : fruitless + 1;
      best = Math.min(best, reached);
    }
  }

  /** Replaces the residual, scaled to a norm near 1, and returns its unscaled norm. */
  async trueNorm(expected: number): Promise<number> {
    for (let attempt = 1; ; attempt++) {
      this.exponent = -Math.round(Math.log2(expected));
      const scaled = await this.refiner.replaceResidual(this.exponent);
      expected = scaled * 2 ** -this.exponent;
      const wellScaled = scaled > SCALED_NORMS[0] && scaled < SCALED_NORMS[1];
      if (wellScaled || !(expected > 0 && expected < Infinity) || attempt > 32) return expected;
    }
  }

  /** Queues iterations in batches. The device tests each residual, so a batch that is too long does no harm. */
  private async runLeg(step: Program, goal: Goal, norms: number[], target: number): Promise<void> {
    const scale = 2 ** this.exponent;
    const stopAt = Math.fround((target * scale) ** 2);
    while (norms.length <= goal.maxIterations) {
      goal.signal?.throwIfAborted();
      const times = Math.min(
        expectedIterations(norms, target),
        this.batchLimit,
        goal.maxIterations + 1 - norms.length,
      );
      const start = performance.now();
      const squares = await step.run(times, stopAt);
      const secondsEach = (performance.now() - start) / 1000 / squares.length;
      this.batchLimit = Math.min(Math.max(Math.floor(BATCH_SECONDS / secondsEach), 2), LOG_CAPACITY);
      for (const square of squares) {
        norms.push(Math.sqrt(square) / scale);
        if (!Number.isFinite(square)) return;
        goal.onIteration(norms.length - 1, norms[norms.length - 1]);
        if (square <= stopAt) return;
      }
    }
  }
}

/** From the mean rate so far, and one to spare: a skipped iteration costs less than a round trip. */
function expectedIterations(norms: readonly number[], target: number): number {
  const [done, norm] = [norms.length - 1, norms[norms.length - 1]];
  const gainEach = Math.log(norms[0] / norm) / done;
  const needed = gainEach > 0 ? Math.ceil(Math.log(norm / target) / gainEach) + 1 : Infinity;
  return Math.max(1, Math.min(needed, 4 + done));
}
