import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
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

export const CLI = join(ROOT, 'dist/cli.js');

/** Runs the built command line. */
export const darcygrid = (...args) => runNode([CLI, ...args]);

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'darcygrid-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** A scratch folder with these files, and a function that runs the command line in it. */
export function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return { folder, run: (...args) => runNode([CLI, ...args], { cwd: folder }) };
}
