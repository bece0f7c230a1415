import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { access, mkdir, open, readFile, rename, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { InputError, messageOf } from '../errors.js';

const EXPLANATIONS: Readonly<Partial<Record<string, string>>> = {
  ENOENT: 'does not exist',
  EISDIR: 'is a folder, not a file',
  ENOTDIR: 'lies under a file, not a folder',
  EACCES: 'is not open to this user',
  EROFS: 'is on a read-only disk',
  ERR_FS_FILE_TOO_LARGE: 'is larger than the limit of 2 GiB',
};

function explain(name: string, error: unknown): InputError {
  const { code = '' } = error as NodeJS.ErrnoException;
  return new InputError(name, EXPLANATIONS[code] ?? `cannot be used: ${messageOf(error)}`);
}

export function readInput(path: string): Promise<Uint8Array> {
  return readFile(path).catch((error: unknown) => Promise.reject(explain(path, error)));
}

/** A path from inside a file may have been written on Windows. */
export function locate(path: string, folder: string): string {
  return resolve(folder, path.replaceAll('\\', '/'));
}

/** A file that another names. A device or a pipe might never end. */
export async function readNamedFile(path: string, folder: string): Promise<Uint8Array> {
  try {
    const found = await stat(locate(path, folder));
    if (found.isFile() || found.isDirectory()) return await readFile(locate(path, folder));
  } catch (error) {
    throw explain(path, error);
  }
  throw new InputError(path, 'is not an ordinary file');
}

/** Finds out before a long solve, and without creating anything, whether its results can be stored. */
export async function requireWritableFolder(folder: string, name = '--out'): Promise<void> {
  for (let path = resolve(folder); ; path = dirname(path)) {
    try {
      if (!(await stat(path)).isDirectory()) throw new InputError(name, `${folder} is a file, not a folder`);
      return await access(path, constants.W_OK);
    } catch (error) {
      if (error instanceof InputError) throw error;
      if ((error as NodeJS.ErrnoException).code !== 'ENOENT' || path === dirname(path))
        throw explain(folder, error);
    }
  }
}

/**
 * Writes all files under temporary names, then renames them. The last file vouches for the others:
 * its old version goes first and its new one arrives last, so it never stands beside another run's files.
 */
export async function writeAtomically(
  folder: string,
  files: Readonly<Record<string, Uint8Array | string>>,
): Promise<void> {
  const names = Object.keys(files);
  // Processes on different machines may share the folder, and a process id.
  const tag = randomUUID().slice(0, 8);
  const draft = (name: string): string => join(folder, `.${name}.${tag}.partial`);
  await mkdir(folder, { recursive: true });
  try {
    for (const name of names) {
      const handle = await open(draft(name), 'w');
      try {
        await handle.writeFile(files[name]);
        await handle.sync();
      } finally {
        await handle.close();
      }
    }
    if (names.length > 1) await rm(join(folder, names[names.length - 1]), { force: true });
    for (const name of names) await rename(draft(name), join(folder, name));
  } finally {
    await Promise.all(names.map((name) => rm(draft(name), { force: true })));
  }
}
