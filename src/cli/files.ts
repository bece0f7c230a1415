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

/** A path from a problem file may have been written on Windows. */
export async function readInput(path: string, folder?: string): Promise<Uint8Array> {
  try {
    return await readFile(folder === undefined ? path : resolve(folder, path.replaceAll('\\', '/')));
  } catch (error) {
    throw explain(path, error);
  }
}

/** Finds out before a long solve, and without creating anything, whether its results can be stored. */
export async function requireWritableFolder(folder: string): Promise<void> {
  for (let path = resolve(folder); ; path = dirname(path)) {
    try {
      if (!(await stat(path)).isDirectory())
        throw new InputError('--out', `${folder} is a file, not a folder`);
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
  const draft = (name: string): string => join(folder, `.${name}.${process.pid}.partial`);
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
