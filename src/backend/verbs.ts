/** The kernels, as the algorithms call them. Each verb describes a step; a backend runs it. */
export * from './verbs/blocks.js';
export * from './verbs/control.js';
export * from './verbs/core.js';
export * from './verbs/graph.js';
export * from './verbs/semicoarsening.js';
export * from './verbs/slices.js';
export * from './verbs/transient.js';
export * from './verbs/uniform.js';
