import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build, preview } from 'vite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { randomField, solve } from '../src/node.ts';
import { launchChrome } from '../tools/chrome.ts';
import { testDevice } from './support/backends.js';
import { ROOT } from './support/command.js';
import { LEFT_TO_RIGHT } from './support/random.js';

const outDir = join(ROOT, '.cache/site');
let browser, server;

beforeAll(async () => {
  const config = { root: ROOT, logLevel: 'warn', build: { outDir } };
  await build(config);
  server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0 } });
  browser = await launchChrome({ software: true });
});

afterAll(async () => {
  await browser?.close();
  await server?.close();
});

test('the page solves in Chromium, agrees with Node and draws', async () => {
  const page = await browser.newPage();
  const complaints = [];
  page.on(
    'console',
    (message) => ['error', 'warn'].includes(message.type()) && complaints.push(message.text()),
  );
  page.on('pageerror', (error) => complaints.push(error.message));
  await page.goto(server.resolvedUrls.local[0]);
  await page.waitForFunction(
    () => !['', 'Solving…'].includes(document.querySelector('#status').textContent),
    { timeout: 0 },
  );

  const grid = { cells: [240, 120], spacing: [1, 1] };
  const conductivity = randomField(grid, { sigma: 2, correlationLength: [16, 6], rotation: 15 });
  const { report } = await solve(
    { grid, conductivity, boundaries: LEFT_TO_RIGHT },
    { device: await testDevice() },
  );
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
  expect(complaints).toEqual([]);
  await page.screenshot({ path: join(ROOT, '.cache/page.png'), fullPage: true });
});

test("the page's bundle holds nothing of Node or Dawn", () => {
  const scripts = readdirSync(join(outDir, 'assets')).filter((name) => name.endsWith('.js'));
  expect(scripts.length).toBeGreaterThan(0);
  for (const name of scripts)
    expect(readFileSync(join(outDir, 'assets', name), 'utf8')).not.toMatch(/node:\w|dawn/i);
});
