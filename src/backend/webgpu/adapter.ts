import { DeviceError, messageOf } from '../../errors.js';
import { platform } from '../../platform.js';
import { lossOf } from './monitor.js';

let shared: Promise<GPUDevice> | undefined;

/** The device of all solvers that bring none, so that they share compiled kernels. It is replaced if lost. */
export async function defaultDevice(): Promise<GPUDevice> {
  const pending = shared;
  const device = await pending?.catch(() => undefined);
  if (device && !lossOf(device).info) return device;
  if (!shared || shared === pending) shared = requestDevice();
  return shared;
}

async function requestDevice(): Promise<GPUDevice> {
  const adapter = await platform.requestAdapter();
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  try {
    const requiredLimits = { maxStorageBufferBindingSize, maxBufferSize };
    const device = await adapter.requestDevice({ label: 'darcygrid', requiredLimits });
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
