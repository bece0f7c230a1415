import record from '../../../shaders/control/record.wgsl';
import sumPartials from '../../../shaders/control/sum-partials.wgsl';
import accumulate from '../../../shaders/extended/accumulate.wgsl';
import extendedResidual from '../../../shaders/extended/residual.wgsl';
import coarsen from '../../../shaders/semicoarsening/coarsen.wgsl';
import measureCoupling from '../../../shaders/semicoarsening/measure-coupling.wgsl';
import prolong from '../../../shaders/semicoarsening/prolong.wgsl';
import restrictResidual from '../../../shaders/semicoarsening/restrict-residual.wgsl';
import multiply from '../../../shaders/stencil/multiply.wgsl';
import relaxFromZero from '../../../shaders/stencil/relax-from-zero.wgsl';
import relax from '../../../shaders/stencil/relax.wgsl';
import conjugate from '../../../shaders/vector/conjugate.wgsl';
import copy from '../../../shaders/vector/copy.wgsl';
import descend from '../../../shaders/vector/descend.wgsl';
import dot from '../../../shaders/vector/dot.wgsl';
import zero from '../../../shaders/vector/zero.wgsl';
import type { KernelName } from '../backend.js';
import type { Shader } from './shader.js';

export type GpuKernelName = KernelName | 'sumPartials';

/** Each defines `fn kernel(item: u32) -> vec2f`, which does one item and returns its terms of the sums. */
export const KERNELS: Readonly<Record<GpuKernelName, Shader>> = {
  zero,
  copy,
  dot,
  conjugate,
  descend,
  multiply,
  relax,
  relaxFromZero,
  measureCoupling,
  coarsen,
  restrictResidual,
  prolong,
  accumulate,
  extendedResidual,
  record,
  sumPartials,
};
