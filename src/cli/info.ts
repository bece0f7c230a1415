import { defaultDevice, describeAdapter } from '../backend/webgpu/adapter.js';
import { cellsWithinLimits, describeLargestGrid } from '../backend/webgpu/capacity.js';
import { formatCount } from '../format.js';
import { table } from './terminal.js';

const LIMITS = [
  'maxBufferSize',
  'maxStorageBufferBindingSize',
  'maxStorageBuffersPerShaderStage',
  'maxComputeInvocationsPerWorkgroup',
  'maxComputeWorkgroupsPerDimension',
] as const;

export async function infoCommand({ json }: { json?: boolean }): Promise<void> {
  const device = await defaultDevice();
  const { name, software } = describeAdapter(device.adapterInfo);
  const limits = LIMITS.map((limit) => [limit, device.limits[limit]] as const);
  const [plane, volume] = [2, 3].map((axes) => cellsWithinLimits(device.limits, axes));
  if (json) {
    const webgpu = {
      adapter: name,
      softwareAdapter: software,
      limits: Object.fromEntries(limits),
      maxCells2d: plane,
      maxCells3d: volume,
    };
    process.stdout.write(`${JSON.stringify({ webgpu }, null, 2)}\n`);
    return;
  }
  const rows = table([
    ['Adapter', name],
    ['Kind', software ? 'software: correct, but far slower than a GPU' : 'hardware'],
    ...limits.map(([limit, value]) => [limit, formatCount(value)] as const),
    ['Largest 2-D grid', describeLargestGrid(plane, 2)],
    ['Largest 3-D grid', describeLargestGrid(volume, 3)],
  ]);
  process.stdout.write(`WebGPU\n${rows}A grid also needs about 100 bytes a cell of free GPU memory.\n`);
}
