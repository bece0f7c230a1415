import { Worker } from 'node:worker_threads';
import { messageOf } from '../errors.js';
import type { Thread } from '../platform.js';

export function startNodeThread(source: string, onMessage: (message: unknown) => void): Thread {
  // No inherited flags: some, such as --input-type, would change how the source is read.
  const worker = new Worker(`const port = require('node:worker_threads').parentPort;${source}`, {
    eval: true,
    execArgv: [],
  });
  worker.on('message', onMessage);
  worker.on('error', (error) => onMessage({ error: messageOf(error) }));
  return {
    post: (message) => worker.postMessage(message),
    keepAlive: (alive) => (alive ? worker.ref() : worker.unref()),
    stop: () => void worker.terminate(),
  };
}
