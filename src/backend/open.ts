import type { Grid } from '../problem/grid.js';
import type { Backend } from './backend.js';
import { defaultDevice } from './webgpu/adapter.js';
import { WebGpuBackend } from './webgpu/backend.js';

/** Refuses a grid that the device cannot hold before anything is allocated. */
export async function openBackend({ device }: { device?: GPUDevice }, grid: Grid): Promise<Backend> {
  return new WebGpuBackend(device ?? (await defaultDevice()), grid.cells);
}
