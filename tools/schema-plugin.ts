import type { Plugin } from 'vite';
import { problemJsonSchema } from '../src/io/problem-schema.js';

/** Publishes the validator of problem files as a JSON Schema, for editors. */
export function jsonSchema(): Plugin {
  return {
    name: 'json-schema',
    generateBundle() {
      const source = `${JSON.stringify(problemJsonSchema(), null, 2)}\n`;
      this.emitFile({ type: 'asset', fileName: 'problem.schema.json', source });
    },
  };
}
