import type { Usage } from '../backend/backend.js';
import type { Status } from '../krylov/refinement.js';
import type { MethodParts } from '../methods/parts.js';
import type { LevelReport } from '../methods/stepper.js';
import type { Budget } from './budget.js';
import type { Precision } from './options.js';

export interface Seconds {
  /** Starting the device or the workers. */
  start: number;
  /** Waiting for kernels to compile. */
  compile: number;
  /** From arrays in memory to a built hierarchy, and any updates since the last solve. */
  setup: number;
  /** From there to the answer. */
  solve: number;
  total: number;
}

/** What ran, and what it took. */
export interface Provenance extends Usage {
  backend: string;
  /** Why that backend ran. */
  backendReason: string;
  adapter: string;
  /** True when a CPU stood in for the GPU, so that the times say nothing of a GPU's. */
  softwareAdapter: boolean;
  /** The name of the preset that ran, or `"custom"`. */
  method: string;
  /** Why that method ran. */
  methodReason: string;
  parts: MethodParts;
  seconds: Seconds;
}

/** What steady and transient runs both report. */
export interface RunReport extends Provenance {
  /** True only if a steady run met its tolerance, or a transient one reached its end. */
  converged: boolean;
  /** Applications of the preconditioner. */
  iterations: number;
  /** Steady: ‖b − A·head‖₂ / ‖b‖₂ over the free cells, recomputed from the returned head in extended precision. */
  relativeResidual: number;
  /** Finest first. */
  levels: LevelReport[];
  warnings: string[];
}

export interface Report extends RunReport {
  status: Status;
  precision: Precision;
  tolerance: number;
  /** The relative residual at the start and after each iteration. */
  residualHistory: number[];
  /** The level on which each cycle began, in order, up to 2,000 of them. */
  levelSequence: number[];
  budget: Budget;
}

/** A tenth of the 1% that modellers commonly accept. */
export const BUDGET_WARNING = 1e-3;

export function warningsAbout(report: Omit<Report, 'warnings'>): string[] {
  const { status, precision, iterations, budget } = report;
  const shortfall =
    `The relative residual is ${report.relativeResidual.toExponential(1)} after ${iterations} ` +
    `iteration${iterations === 1 ? '' : 's'}, and the tolerance is ${report.tolerance.toExponential(1)}.`;
  const advice: Record<Status, string | undefined> = {
    converged: undefined,
    maxIterations: 'Raise maxIterations.',
    diverged: 'The iteration diverged, and the heads are the last good ones. Use method "auto".',
    stalled: 'It has stopped falling. Try another method.',
    roundingLimit:
      precision === 'single'
        ? 'That is as far as one solve in single precision goes here: use precision "double".'
        : 'It can fall no further, since rounding the heads to double precision leaves that much. Raise the tolerance.',
  };
  const warnings = advice[status] ? [`Not converged. ${shortfall} ${advice[status]}`] : [];
  if (Math.abs(budget.discrepancy) > BUDGET_WARNING) {
    warnings.push(
      `The water budget does not close: ${budget.inflow.toPrecision(5)} flows in and ` +
        `${budget.outflow.toPrecision(5)} out, a discrepancy of ${(100 * budget.discrepancy).toPrecision(2)}%.` +
        (report.converged ? ' Lower the tolerance.' : ''),
    );
  }
  return warnings;
}
