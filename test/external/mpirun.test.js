/** Needs Open MPI's mpirun. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { CLI, ROOT, scratchFolder } from '../support/command.js';

const ranks = (count) => [
  '--allow-run-as-root',
  '--oversubscribe',
  '--mca',
  'btl',
  'self,vader',
  '-n',
  String(count),
  process.execPath,
];
const ensemble = (out) => [
  CLI,
  'ensemble',
  join(ROOT, 'examples/aquifer/problem.json'),
  '--count',
  '24',
  '--out',
  out,
];

test('an ensemble that is ended on three ranks and rerun on two equals an unbroken run', async () => {
  const [whole, broken] = [scratchFolder(), scratchFolder()];
  execFileSync(process.execPath, ensemble(whole), { stdio: 'ignore' });
  const launcher = spawn('mpirun', [...ranks(3), ...ensemble(broken)], { stdio: 'ignore' });
  await vi.waitUntil(() => existsSync(join(broken, 'realisations/seed-2.json')), {
    timeout: 60_000,
    interval: 5,
  });
  launcher.kill();
  await once(launcher, 'exit');
  expect(existsSync(join(broken, 'report.json'))).toBe(false);
  const { stderr } = spawnSync('mpirun', [...ranks(2), ...ensemble(broken)], { encoding: 'utf8' });
  expect(Number(/Share 2\/2: (\d+) of 12 realisations/.exec(stderr)[1])).toBeLessThan(12);
  for (const name of ['head-mean.npy', 'head-variance.npy', 'flows.csv', 'report.json'])
    expect(readFileSync(join(broken, name)).equals(readFileSync(join(whole, name))), name).toBe(true);
});
