import { availableParallelism } from 'node:os';
import { requestDawnAdapter } from './node/dawn.js';
import { startNodeThread } from './node/threads.js';
import { platform } from './platform.js';

platform.requestAdapter = requestDawnAdapter;
platform.startThread = startNodeThread;
platform.cores = availableParallelism;

export * from './index.js';
