import { requestDawnAdapter } from './node/dawn.js';
import { platform } from './platform.js';

platform.requestAdapter = requestDawnAdapter;

export * from './index.js';
