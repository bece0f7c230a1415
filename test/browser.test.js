import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build, createServer, preview } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { randomField, solve } from '../src/node.ts';
import { launchChrome } from '../tools/chrome.ts';
import { expectSolved } from './support/checks.js';
import { ROOT } from './support/command.js';
import { LEFT_TO_RIGHT } from './support/random.js';

const LOOPBACK = { host: '127.0.0.1', port: 0 };
const ISOLATED = {
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
};
let browser;

beforeAll(async () => void (browser = await launchChrome({ software: true })));
afterAll(() => browser?.close());

/** Opens the server's page for this test, which fails on any error or warning there. */
async function visit(server) {
  const page = await browser.newPage();
  const [complaints, requests] = [[], []];
  page.on(
    'console',
    (message) => ['error', 'warn'].includes(message.type()) && complaints.push(message.text()),
  );
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('request', (request) => requests.push(request.url()));
  onTestFinished(async () => {
    await page.close();
    await server.close();
    expect(complaints).toEqual([]);
  });
  await page.goto(server.resolvedUrls.local[0]);
  return { page, requests };
}

test('the page solves, agrees with Node and draws', async () => {
  const config = { root: ROOT, logLevel: 'warn', build: { outDir: '.cache/site' } };
  await build(config);
  const { page } = await visit(await preview({ ...config, preview: LOOPBACK }));
  await page.waitForFunction(
    () => !['', 'Solving…'].includes(document.querySelector('#status').textContent),
    { timeout: 0 },
  );

  const grid = { cells: [240, 120], spacing: [1, 1] };
  const conductivity = randomField(grid, { sigma: 2, correlationLength: [16, 6], rotation: 15 });
  const { report } = await solve({ grid, conductivity, boundaries: LEFT_TO_RIGHT });
  const status = await page.$eval('#status', ({ textContent }) => textContent);
  expect(status).toMatch(/^Converged/);
  expect(status).toContain(`The flow is ${report.budget.inflow.toPrecision(6)}.`);
  const colours = await page.$eval(
    '#map',
    (canvas) =>
      new Set(
        new Uint32Array(canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.buffer),
      ).size,
  );
  expect(colours).toBeGreaterThan(100);
  await page.screenshot({ path: join(ROOT, '.cache/page.png'), fullPage: true });
});

describe("the built package in someone's Vite app, with no configuration", () => {
  const root = join(ROOT, '.cache/app');
  const config = { root, configFile: false, logLevel: 'warn', cacheDir: 'vite-cache' };
  const grid = { cells: [130, 90], spacing: [1, 1] };
  const statistics = { sigma: 1, correlationLength: 8 };
  const problem = { grid, conductivity: randomField(grid, statistics), boundaries: LEFT_TO_RIGHT };

  beforeAll(async () => {
    const installed = join(root, 'node_modules/darcygrid');
    rmSync(root, { recursive: true, force: true });
    mkdirSync(installed, { recursive: true });
    cpSync(join(ROOT, 'test/app'), root, { recursive: true });
    for (const name of ['package.json', 'dist'])
      cpSync(join(ROOT, name), join(installed, name), { recursive: true });
    await build(config);
  });

  async function solveIn(page, options) {
    await page.waitForFunction(() => window.darcygrid);
    const { head, report } = await page.evaluate(
      async (grid, statistics, boundaries, options) => {
        const { randomField, solve } = window.darcygrid;
        const { head, report } = await solve(
          { grid, conductivity: randomField(grid, statistics), boundaries },
          options,
        );
        return { head: [...head], report };
      },
      grid,
      statistics,
      LEFT_TO_RIGHT,
      options,
    );
    expectSolved(problem, { head: Float64Array.from(head), report });
    return report;
  }

  test('solves on WebGPU without fetching the CPU backend', async () => {
    const { page, requests } = await visit(await preview({ ...config, preview: LOOPBACK }));
    expect((await solveIn(page, { backend: 'webgpu' })).backend).toBe('webgpu');
    const fetched = requests
      .filter((url) => url.endsWith('.js'))
      .map((url) => readFileSync(join(root, 'dist', new URL(url).pathname), 'utf8'));
    expect(fetched.join()).not.toContain('WebAssembly');
  });

  test.each([
    ['one thread on an ordinary page', {}, 1],
    ['several threads on an isolated page', ISOLATED, 2],
  ])('solves on the CPU with %s', async (_, headers, threads) => {
    const { page } = await visit(await preview({ ...config, preview: { ...LOOPBACK, headers } }));
    expect(await solveIn(page, { threads: 2 })).toMatchObject({ backend: 'cpu', cpu: { threads } });
  });

  test('solves under the development server', async () => {
    const server = await createServer({ ...config, server: LOOPBACK });
    const { page } = await visit(await server.listen());
    expect((await solveIn(page, { backend: 'cpu' })).backend).toBe('cpu');
  });

  test('brings nothing of Node or Dawn', () => {
    const assets = join(root, 'dist/assets');
    const code = readdirSync(assets).map((name) => readFileSync(join(assets, name), 'utf8'));
    expect(code.length).toBeGreaterThan(1);
    expect(code.join()).not.toMatch(/["'`]node:|swiftshader\.tar/);
  });
});
