import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export function runNode(args, options = {}) {
  return new Promise((resolve) => {
    execFile(process.execPath, args, { cwd: ROOT, ...options }, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Runs the built command line. */
export const darcygrid = (...args) => runNode([join(ROOT, 'dist/cli.js'), ...args]);

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'darcygrid-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
