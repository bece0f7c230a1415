import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readNpy } from '../src/io/npy.ts';
import { expectSolved } from './support/checks.js';
import { darcygrid, scratchFolder } from './support/command.js';
import { npyBytes } from './support/npy.js';
import { simpleProblem } from './support/random.js';

const problem = simpleProblem([9, 7, 4], { wells: [{ cell: [4, 3, 1], rate: -2 }] });

function store(changes) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'k.npy'), npyBytes('<f8', [4, 7, 9], problem.conductivity));
  writeFileSync(
    join(folder, 'problem.json'),
    JSON.stringify({ ...problem, conductivity: 'k.npy', ...changes }),
  );
  const out = join(folder, 'new', 'out');
  return {
    out,
    solve: (...flags) => darcygrid('solve', join(folder, 'problem.json'), '--out', out, ...flags),
  };
}

test('solve writes heads and a report, and flags override the file', async () => {
  const { out, solve } = store({ solver: { tolerance: 1e-3 } });
  const { status, stdout, stderr } = await solve('--backend', 'webgpu', '--tolerance', '1e-10', '--json');
  expect(status).toBe(0);
  expect(stderr).toContain('iteration 1');
  expect(readdirSync(out).sort()).toEqual(['head.npy', 'report.json']);
  expect(stdout).toBe(readFileSync(join(out, 'report.json'), 'utf8'));
  const [report, { shape, values }] = [
    JSON.parse(stdout),
    readNpy(readFileSync(join(out, 'head.npy')), 'head.npy'),
  ];
  expect(shape).toEqual([4, 7, 9]);
  expect(report).toMatchObject({ formatVersion: 1, backend: 'webgpu', method: 'mgcg' });
  expectSolved(problem, { head: values, report }, 1e-10);
});

test('a solve that does not converge exits with 3, and still writes its results', async () => {
  const { out, solve } = store({ solver: { maxIterations: 1 } });
  const { status, stdout, stderr } = await solve();
  expect(status).toBe(3);
  expect(stdout).toContain('Not converged after 1 iteration\n');
  expect(stderr).toContain('Raise maxIterations');
  expect(JSON.parse(readFileSync(join(out, 'report.json'), 'utf8')).converged).toBe(false);
  expect(existsSync(join(out, 'head.npy'))).toBe(true);
});

test.each([
  [{ conductivity: 'absent.npy' }, [], 'conductivity: absent.npy does not exist'],
  [{ wells: [{ cell: [9, 0, 0], rate: 1 }] }, [], 'wells[0].cell'],
  [{}, ['--max-iterations', '1.5'], '--max-iterations: must be a whole number'],
  [{}, ['--tolerance', 'tight'], 'must be a number'],
  [{}, ['--method', 'magic'], '--method: must be one of'],
  [{}, ['--out', 'package.json'], 'is a file, not a folder'],
  [{}, ['--fast'], "unknown option '--fast'"],
])('bad input %j %j exits with 2 and writes nothing', async (changes, flags, message) => {
  const { out, solve } = store(changes);
  const { status, stderr } = await solve(...flags);
  expect(status).toBe(2);
  expect(stderr).toContain(message);
  expect(stderr).not.toContain('    at ');
  expect(existsSync(out)).toBe(false);
});

test('help shows a problem file and the exit statuses', async () => {
  const { status, stdout } = await darcygrid('solve', '--help');
  expect(status).toBe(0);
  expect(stdout).toMatch(/"conductivity"[^]*Exit status/);
  expect((await darcygrid()).status).toBe(2);
});

test('info shows the adapter and what fits', async () => {
  const { webgpu } = JSON.parse((await darcygrid('info', '--json')).stdout);
  expect(webgpu.maxCells3d).toBeGreaterThan(1e7);
  expect((await darcygrid('info')).stdout).toContain(webgpu.adapter);
});
