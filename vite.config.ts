import { defineConfig, type UserConfig } from 'vite';
import manifest from './package.json' with { type: 'json' };
import { jsonSchema } from './tools/schema-plugin.js';
import { wasm } from './tools/wasm-plugin.js';
import { wgsl } from './tools/wgsl-plugin.js';

const kernels = [wgsl(), wasm()];
const packages = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });

function modules(entry: Record<string, string>, outDir: string): UserConfig['build'] {
  const external = (id: string): boolean => id.startsWith('node:') || packages.includes(id.split('/')[0]);
  return {
    outDir,
    target: 'es2022',
    minify: false,
    // zod is bundled, since loading all its modules would add 0.1 s to every command.
    license: { fileName: 'THIRD-PARTY-LICENSES.md' },
    lib: { entry, formats: ['es'] },
    rolldownOptions: { external, checks: { pluginTimings: false } },
  };
}

/** `--mode library` builds the package and `--mode bench` the benchmarks. Otherwise it is the page. */
export default defineConfig(({ mode }) => {
  if (mode === 'library') {
    const entry = { index: 'src/index.ts', node: 'src/node.ts', cli: 'src/cli/main.ts' };
    return { plugins: [...kernels, jsonSchema()], build: modules(entry, 'dist') };
  }
  if (mode === 'bench')
    return { plugins: kernels, build: modules({ main: 'bench/main.ts' }, '.cache/bench') };
  return { plugins: kernels, base: './', build: { outDir: 'site' } };
});
