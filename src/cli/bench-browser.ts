import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BenchmarkOptions, BenchmarkResult } from '../bench.js';
import { DarcygridError, messageOf } from '../errors.js';
import { ISOLATION_HEADERS } from '../node/isolation.js';

/** Of the built command, and so of the package's other modules. */
const FOLDER = dirname(fileURLToPath(import.meta.url));
const MODULE = /^\/[\w.-]+\.js$/;

/** Serves the package's own modules on loopback, for as long as the benchmark takes. */
export async function runInChrome({ onProgress, ...options }: BenchmarkOptions): Promise<BenchmarkResult> {
  const browser = await import('../node/chrome.js')
    .then(({ launchChrome }) => launchChrome({ software: false, download: false }))
    .catch((error: unknown) => {
      throw new DarcygridError(
        `--browser needs Chrome (or CHROME_PATH) and the optional package puppeteer-core: ${messageOf(error)}`,
      );
    });
  const server = createServer(({ url = '' }, response) => {
    const isModule = MODULE.test(url);
    const body = isModule
      ? readFile(join(FOLDER, url))
      : Promise.resolve('<!doctype html><title>darcygrid</title>');
    body.then(
      (content) =>
        response
          .writeHead(200, {
            ...ISOLATION_HEADERS,
            'Content-Type': isModule ? 'text/javascript' : 'text/html',
          })
          .end(content),
      () => response.writeHead(404).end(),
    );
  }).listen(0, '127.0.0.1');
  try {
    await once(server, 'listening');
    const page = await browser.newPage();
    await page.exposeFunction('onProgress', (text: string) => onProgress?.(text));
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    const call = `import('/bench.js').then(({ runBenchmark }) => runBenchmark({ ...${JSON.stringify(options)}, onProgress }))`;
    return (await page
      .evaluate(call)
      .catch((error: unknown) =>
        Promise.reject(new DarcygridError(`In Chrome: ${messageOf(error)}`)),
      )) as BenchmarkResult;
  } finally {
    await browser.close();
    server.close();
  }
}
