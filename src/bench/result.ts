import type { KernelTraffic } from '../backend/backend.js';
import type { Precision } from '../flow/options.js';
import type { Spread } from './spread.js';

export interface KernelResult {
  name: string;
  bytesPerCell: number;
  nanosecondsPerCell: number;
  /** Its time over that of a copy of as many bytes, on the same grid. */
  timeOverCopy: number;
}

export interface CaseResult {
  name: string;
  cells: readonly number[];
  method: string;
  iterations: number;
  /** The worst of all its answers, worked out again on the host. */
  relativeResidual: number;
  /** Whether every answer met the tolerance by that check. */
  verified: boolean;
  /** `total` is setup and solve. */
  seconds: Record<'setup' | 'solve' | 'total', Spread>;
  cellsPerSecond: number;
  bytesHeldPerCell: number;
  /** The rest are of one more solve from the start, on a solver that is already set up. */
  bytesMovedPerCellAndIteration: number;
  /** The bytes moved in a second of the solve, over `copyBytesPerSecond`. */
  shareOfCopyBandwidth: number;
  gpu?: {
    dispatchesPerIteration: number;
    readbacksPerIteration: number;
    created: number;
    kernels: Record<string, KernelTraffic>;
  };
}

export interface BenchmarkResult {
  formatVersion: 1;
  darcygrid: string;
  date: string;
  backend: string;
  adapter: string;
  /** If so, no time here says anything of a GPU. */
  softwareAdapter: boolean;
  precision: Precision;
  repeats: number;
  /** How the kernels were timed. Solves are always timed by the clock, as their users wait. */
  timer: 'timestamp queries' | 'clock';
  copyBytesPerSecond: number;
  cases: CaseResult[];
  kernels: KernelResult[];
}
