import type { Module } from './compose.js';

export interface Pipeline {
  readonly pipeline: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
}

const COMPUTE_STAGE = 4;
const compiled = new WeakMap<GPUDevice, Map<string, Promise<Pipeline>>>();

/** Compiles each module once for each device, whatever the number of solvers on it. */
export function pipelineFor(device: GPUDevice, module: Module): Promise<Pipeline> {
  const cache = compiled.get(device) ?? new Map<string, Promise<Pipeline>>();
  compiled.set(device, cache);
  const pipeline = cache.get(module.label) ?? compile(device, module);
  cache.set(module.label, pipeline);
  return pipeline;
}

async function compile(device: GPUDevice, module: Module): Promise<Pipeline> {
  const { label, bindings } = module;
  const entries = bindings.map(({ binding, type }) => ({
    binding,
    visibility: COMPUTE_STAGE,
    buffer: { type },
  }));
  const layout = device.createBindGroupLayout({ entries });
  const pipeline = await device.createComputePipelineAsync({
    label,
    layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
    compute: { module: device.createShaderModule({ label, code: module.code() }) },
  });
  return { pipeline, layout };
}
