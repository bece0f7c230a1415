/** Turns steps into dispatches. */
import { BLACK, BOTH, type Step } from '../backend.js';
import { roundUp } from '../layout.js';
import { composeAlone, composeBatch, type Module } from './compose.js';
import { MAX_PARTIALS } from './control.js';
import { KERNELS, type GpuKernelName } from './kernels.js';
import type { GpuArray } from './memory.js';

const LANES = 128;
const MAX_WORKGROUPS = 65535;
/** Each lane adds up this many items or more before the barriers of the tree. */
const ITEMS_PER_SUMMING_LANE = 16;

/** One record of `Params`. */
export interface Launch extends Omit<Step, 'kernel' | 'arrays'> {
  readonly kernel: GpuKernelName;
  readonly arrays: Readonly<Record<string, GpuArray>>;
  readonly first: number;
  readonly items: number;
  readonly itemsPerWorkgroup?: number;
  readonly indexInBatch?: number;
}

export interface Dispatch {
  readonly module: Module;
  readonly workgroups: number;
  /** More than one only in a batch. */
  readonly launches: readonly Launch[];
}

export function planDispatches(steps: readonly Step[], arena: GPUBuffer): Dispatch[] {
  const dispatches: Dispatch[] = [];
  let batch: Launch[] = [];
  const closeBatch = (): void => {
    if (batch.length > 0) dispatches.push(together(batch));
    batch = [];
  };
  for (const launch of steps.map(launchOf)) {
    if (launch.items === 0) continue;
    if (Object.values(launch.arrays).every(({ buffer }) => buffer === arena)) {
      batch.push(launch);
      continue;
    }
    closeBatch();
    const dispatch = alone(launch, arena);
    dispatches.push(dispatch);
    const { sums } = launch;
    if (sums) batch.push({ kernel: 'sumPartials', arrays: {}, first: 0, items: dispatch.workgroups, sums });
  }
  closeBatch();
  return dispatches;
}

function launchOf(step: Step): Launch {
  const { span = 0, black = 0 } = step.grid ?? {};
  const colours = step.colours ?? BOTH;
  const blackCount = span >> 1;
  const slots = colours === BOTH ? black + blackCount : colours === BLACK ? blackCount : span - blackCount;
  const arrays = step.arrays as Launch['arrays'];
  return { ...step, arrays, first: colours === BLACK ? black : 0, items: step.items ?? slots };
}

function alone(launch: Launch, arena: GPUBuffer): Dispatch {
  const { kernel, arrays, items, sums } = launch;
  const itemsPerWorkgroup = sums
    ? Math.max(ITEMS_PER_SUMMING_LANE * LANES, roundUp(items / MAX_PARTIALS, LANES))
    : roundUp(items / MAX_WORKGROUPS, LANES);
  const inArena = KERNELS[kernel].bindings.filter(({ name }) => arrays[name].buffer === arena);
  const mixedAccess = new Set(inArena.map(({ type }) => type)).size > 1;
  return {
    module: composeAlone(kernel, sums !== undefined, mixedAccess),
    workgroups: Math.ceil(items / itemsPerWorkgroup),
    launches: [{ ...launch, itemsPerWorkgroup }],
  };
}

function together(launches: readonly Launch[]): Dispatch {
  const names = [...new Set(launches.map(({ kernel }) => kernel))].sort();
  return {
    module: composeBatch(names),
    workgroups: 1,
    launches: launches.map((launch) => ({ ...launch, indexInBatch: names.indexOf(launch.kernel) })),
  };
}
