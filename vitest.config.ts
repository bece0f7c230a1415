import { defineConfig } from 'vitest/config';
import { wasm } from './tools/wasm-plugin.js';
import { wgsl } from './tools/wgsl-plugin.js';

export default defineConfig({
  plugins: [wgsl(), wasm()],
  test: {
    include: ['test/**/*.test.js'],
    // Files in one worker share a device, and with it the compiled kernels.
    isolate: false,
    maxWorkers: 2,
    // A software adapter is slow, and no test measures time.
    testTimeout: 240_000,
    hookTimeout: 240_000,
  },
});
