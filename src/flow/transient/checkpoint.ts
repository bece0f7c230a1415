/** A checkpoint is a line of JSON, and then each cell's head as a little-endian f64. */
import * as z from 'zod/mini';
import { InputError } from '../../errors.js';
import { hashOf } from '../../hash.js';
import type { Problem } from '../../problem/types.js';

const FORMAT = 'darcygrid checkpoint';
const VERSION = 1;
const NEWLINE = 10;

/** All that a run has to remember besides its heads. */
export interface Tally {
  time: number;
  /** The next step's length, before any cut to land on a given time. */
  step: number;
  timeSteps: number;
  failedSteps: number;
  newtonIterations: number;
  iterations: number;
  /** Volumes since the start. */
  inflow: number;
  outflow: number;
  /** The norm of the last step's residual, before and after. */
  firstResidual: number;
  lastResidual: number;
}

export function startingTally(step: number): Tally {
  const zeros = { timeSteps: 0, failedSteps: 0, newtonIterations: 0, iterations: 0, inflow: 0, outflow: 0 };
  return { time: 0, step, ...zeros, firstResidual: 0, lastResidual: 0 };
}

export function writeCheckpoint(problem: Problem, tally: Tally, head: Float64Array): Uint8Array<ArrayBuffer> {
  const record = {
    format: FORMAT,
    formatVersion: VERSION,
    problem: fingerprint(problem),
    tally,
    checksum: hashOf([tally, head]),
  };
  const header = new TextEncoder().encode(`${JSON.stringify(record)}\n`);
  const bytes = new Uint8Array(header.length + head.byteLength);
  bytes.set(header);
  bytes.set(new Uint8Array(head.buffer, head.byteOffset, head.byteLength), header.length);
  return bytes;
}

export function readCheckpoint(problem: Problem, bytes: Uint8Array): { tally: Tally; head: Float64Array } {
  const end = bytes.subarray(0, 4096).indexOf(NEWLINE);
  const header = z.object({ format: z.literal(FORMAT), formatVersion: z.number() });
  let record: { formatVersion: number; problem?: unknown; tally?: unknown; checksum?: unknown };
  try {
    record = JSON.parse(new TextDecoder().decode(bytes.subarray(0, Math.max(end, 0)))) as typeof record;
    header.parse(record);
  } catch {
    throw new InputError('resume', 'is not a checkpoint');
  }
  if (record.formatVersion !== VERSION)
    throw new InputError(
      'resume',
      `is a checkpoint of version ${record.formatVersion}, which needs a later darcygrid`,
    );
  const data = Uint8Array.from(bytes.subarray(end + 1));
  const head = new Float64Array(data.buffer, 0, data.length >> 3);
  if (data.length % 8 !== 0 || record.checksum !== hashOf([record.tally, head]))
    throw new InputError('resume', 'is a damaged checkpoint');
  if (record.problem !== fingerprint(problem))
    throw new InputError('resume', 'is a checkpoint of a different problem');
  return { tally: record.tally as Tally, head };
}

/** The course of time is left out, so that a run can go on further, or with other steps. */
function fingerprint(problem: Problem): string {
  return hashOf({ ...problem, time: undefined });
}
