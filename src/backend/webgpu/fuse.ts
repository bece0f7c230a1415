import { RED } from '../backend.js';
import type { GpuArray } from './memory.js';
import type { GpuStep } from './plan.js';

/** Joins the pairs of large steps that one kernel can do, which saves a dispatch and a pass over a vector each. */
export function fuse(steps: readonly GpuStep[]): GpuStep[] {
  const fused: GpuStep[] = [];
  for (const step of steps) {
    const last = fused.at(-1);
    const both = last && !(step.arrays.x as GpuArray | undefined)?.inArena ? joined(last, step) : undefined;
    if (both) fused[fused.length - 1] = both;
    else fused.push(step);
  }
  return fused;
}

function joined(first: GpuStep, { kernel, arrays, colours, sums }: GpuStep): GpuStep | undefined {
  const { faces, leak, x, y, b } = arrays;
  if (
    first.kernel === 'restrictResidual' &&
    kernel === 'relaxFromZero' &&
    colours === RED &&
    first.arrays.coarse === b
  )
    return {
      ...first,
      kernel: 'restrictAndRelax',
      arrays: { ...first.arrays, coarseFaces: faces, coarseLeak: leak, coarseX: x },
    };
  if (
    first.kernel === 'relax' &&
    first.colours === RED &&
    kernel === 'dot' &&
    first.arrays.x === x &&
    y !== x
  )
    return { ...first, kernel: 'relaxAndDot', arrays: { ...first.arrays, y }, sums };
  return undefined;
}
