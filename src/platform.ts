import { DeviceError } from './errors.js';

/** What differs between a browser and Node. */
export interface Platform {
  /** The best adapter there is, a software one if need be. */
  requestAdapter(): Promise<GPUAdapter>;
}

/** The browser's way. The Node entry point replaces its members. */
export const platform: Platform = {
  async requestAdapter() {
    const gpu = (globalThis.navigator as Partial<Navigator> | undefined)?.gpu;
    const adapter =
      (await gpu?.requestAdapter({ powerPreference: 'high-performance' })) ??
      (await gpu?.requestAdapter({ forceFallbackAdapter: true }));
    if (adapter) return adapter;
    throw new DeviceError(
      'unavailable',
      gpu
        ? 'This browser has WebGPU but offers no adapter. Check that hardware acceleration is on.'
        : 'This browser has no WebGPU here. It needs a current browser, and a page on https or localhost.',
    );
  },
};
