import * as z from 'zod/mini';
import { BACKENDS } from '../backend/backend.js';
import type { Method } from '../methods/parts.js';
import { methodSchema } from '../methods/schema.js';
import { fieldSchema } from '../problem/schema.js';
import type { Field } from '../problem/types.js';
import { closedObject, described, oneOf, validate, wholeNumber } from '../problem/validate.js';

export const PRECISIONS = ['double', 'single'] as const;

export type Precision = (typeof PRECISIONS)[number];

export const DEFAULT_TOLERANCE: Readonly<Record<Precision, number>> = { double: 1e-9, single: 1e-4 };
export const DEFAULT_MAX_ITERATIONS = { multilevel: 1000, oneLevel: 50_000 };

export interface StoppingRule {
  /** The relative residual ‖b − A·head‖₂ / ‖b‖₂ to reach. By default 1e-9, or 1e-4 in single precision. */
  tolerance?: number;
  /** By default 1000, or 50,000 for a method with no coarse levels. */
  maxIterations?: number;
}

/** The `solver` block of a problem file. */
export interface Settings extends StoppingRule {
  /** `"auto"`, the default, takes a hardware GPU if there is one, and else the CPU. */
  backend?: (typeof BACKENDS)[number];
  /** For the CPU backend. By default as many as the grid can keep busy, up to the cores or 8. */
  threads?: number;
  /** A name, or parts to combine. By default `"auto"`. */
  method?: Method;
  /** `"single"` takes a third less memory, and reaches what f32 can. By default `"double"`. */
  precision?: Precision;
}

export interface SolverOptions extends Settings {
  /** Run on this device, within its limits. The solver never destroys it. */
  device?: GPUDevice;
}

export interface Progress {
  iteration: number;
  /** The iteration's own estimate. */
  relativeResidual: number;
}

export interface SolveOptions extends StoppingRule {
  /** The first guess. By default the solver's last answer, or at first a level water table. */
  initialHead?: Field;
  /** Ends the solve, which then rejects with the signal's reason. The solver stays usable. */
  signal?: AbortSignal;
  /** Called once for each iteration, in bursts. */
  onProgress?: (progress: Progress) => void;
}

const toleranceMessage = 'must be a number between 0 and 1';
const stoppingKeys = {
  tolerance: described(
    z.optional(z.number(toleranceMessage).check(z.gt(0, toleranceMessage), z.lt(1, toleranceMessage))),
    'The relative residual to reach. By default 1e-9, or 1e-4 in single precision.',
  ),
  maxIterations: described(
    z.optional(wholeNumber(0)),
    'By default 1000, or 50,000 for a method with no coarse levels.',
  ),
};

const settingsKeys = {
  backend: z.optional(oneOf(BACKENDS)),
  threads: described(z.optional(wholeNumber(1)), 'For the CPU backend.'),
  method: z.optional(methodSchema),
  precision: described(z.optional(oneOf(PRECISIONS)), 'Single takes less memory, and reaches what f32 can.'),
  ...stoppingKeys,
};

/** Recognises an object by a member, since its class may come from another realm or from Dawn. */
function objectWith<T>(member: keyof T & string, message: string): z.ZodMiniType<T | undefined> {
  return z.optional(
    z.custom<T>((value) => typeof value === 'object' && value !== null && member in value, message),
  );
}

const solverKeys = { ...settingsKeys, device: objectWith<GPUDevice>('createBuffer', 'must be a GPUDevice') };

const solveKeys = {
  ...stoppingKeys,
  initialHead: z.optional(fieldSchema),
  signal: objectWith<AbortSignal>('throwIfAborted', 'must be an AbortSignal'),
  onProgress: z.optional(
    z.custom<(progress: Progress) => void>((value) => typeof value === 'function', 'must be a function'),
  ),
};

/** @internal */
export const settingsSchema: z.ZodMiniType<Settings> = closedObject(settingsKeys);

export function validateSolverOptions(options: unknown): SolverOptions {
  return validate(closedObject(solverKeys), options, 'options');
}

export function validateSolveOptions(options: unknown): SolveOptions {
  return validate(closedObject(solveKeys), options, 'options');
}

export function splitOptions(options: unknown): [SolverOptions, SolveOptions] {
  const all = validate(closedObject({ ...solverKeys, ...solveKeys }), options, 'options');
  const { initialHead, signal, onProgress, ...solverOptions } = all;
  return [solverOptions, { initialHead, signal, onProgress }];
}
