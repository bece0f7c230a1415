import '../node.js';

export * from '../bench.js';
