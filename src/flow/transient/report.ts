import type { Budget } from '../budget.js';
import type { RunReport } from '../report.js';
import type { Tally } from './checkpoint.js';

/** Volumes since the start of the run. */
export interface WaterBalance {
  inflow: number;
  outflow: number;
  storageChange: number;
  /** Inflow, less outflow and the change in storage, as a fraction of the largest of the three. */
  discrepancy: number;
}

export interface TransientReport extends RunReport {
  /** `converged` once the run has reached its end. */
  status: 'converged' | 'running' | 'failed';
  /** Of the heads. */
  time: number;
  timeSteps: number;
  failedSteps: number;
  /** Those of failed steps included. */
  newtonIterations: number;
  /** The 2-norm of the last step's residual, in volume. `relativeResidual` is its share of what the step began with. */
  nonlinearResidual: number;
  nonlinearTolerance: number;
  /** The flows of the last step. What is left over went into storage. */
  budget: Omit<Budget, 'discrepancy'>;
  balance: WaterBalance;
}

export function waterBalance({ inflow, outflow }: Tally, storageChange: number): WaterBalance {
  const discrepancy =
    (inflow - outflow - storageChange) / (Math.max(inflow, outflow, Math.abs(storageChange)) || 1);
  return { inflow, outflow, storageChange, discrepancy };
}
