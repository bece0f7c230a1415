import { DeviceError, messageOf } from '../../errors.js';
import { platform, type AdapterKind } from '../../platform.js';
import { lossOf } from './monitor.js';

let shared: Promise<GPUDevice> | undefined;

/** The device of all solvers that bring none, so that they share compiled kernels. It is replaced if lost. */
export async function defaultDevice(kind: AdapterKind): Promise<GPUDevice> {
  for (let pending = shared; pending; pending = shared) {
    const device = await pending.catch(() => undefined);
    if (device && !lossOf(device).info) return ofKind(kind, device, device.adapterInfo);
    if (shared === pending) break;
  }
  return (shared = requestDevice(kind));
}

function ofKind<T>(kind: AdapterKind, result: T, info: GPUAdapterInfo): T {
  if (kind === 'any' || !describeAdapter(info).software) return result;
  throw new DeviceError('unavailable', 'The only WebGPU adapter is a software one.');
}

/** @param wanted Features to have if the adapter does. */
export async function requestDevice(
  kind: AdapterKind,
  wanted: readonly GPUFeatureName[] = [],
): Promise<GPUDevice> {
  const found = await platform.requestAdapter(kind);
  const adapter = ofKind(kind, found, found.info);
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  try {
    const requiredLimits = { maxStorageBufferBindingSize, maxBufferSize };
    const device = await adapter.requestDevice({
      label: 'darcygrid',
      requiredLimits,
      requiredFeatures: wanted.filter((feature) => adapter.features.has(feature)),
    });
    lossOf(device);
    return device;
  } catch (error) {
    throw new DeviceError('unavailable', `The WebGPU adapter gave no device: ${messageOf(error)}`);
  }
}

/** Browsers may withhold any of the strings, and older ones the whole record. */
export function describeAdapter(info: GPUAdapterInfo | undefined): { name: string; software: boolean } {
  const { description, vendor, architecture, device, isFallbackAdapter } = info ?? {};
  const name = description || [vendor, architecture].filter(Boolean).join(' ') || 'unnamed adapter';
  const knownSoftware = /swiftshader|llvmpipe|lavapipe|basic render|\bwarp\b/i;
  return { name, software: isFallbackAdapter || knownSoftware.test([name, architecture, device].join()) };
}
