import { InputError } from '../errors.js';
import { randomField } from '../fields/random-field.js';
import type { Settings } from '../flow/options.js';
import { AXIS_NAMES, cellCount, readGrid } from '../problem/grid.js';
import { axisOf, SIDES } from '../problem/sides.js';
import type { Field, Problem, Stresses } from '../problem/types.js';
import { validate } from '../problem/validate.js';
import { readJson } from './json.js';
import { readNpy, type NdArray } from './npy.js';
import { problemFileSchema, type FieldSource, type ProblemFile } from './problem-schema.js';

/** Gives the bytes of a file that a problem names, or throws an `InputError`. */
export type ReadFile = (path: string) => Promise<Uint8Array>;

type LoadField = (source: FieldSource, key: string, cells: readonly number[]) => Promise<Field>;

export async function readProblemFile(
  bytes: Uint8Array,
  name: string,
  readFile: ReadFile,
): Promise<{ problem: Problem; settings: Settings }> {
  const file = validate(problemFileSchema, readJson(bytes, name), name);
  const { grid, active, specificStorage, soil, initial, time } = file;
  const { cells: shape, dimensions } = readGrid(grid);
  const cells = shape.slice(0, dimensions);
  const load = fieldLoader(readFile);
  const problem: Problem = {
    grid,
    conductivity: await loadConductivity(file, load, cells),
    ...(await loadEach({ active, specificStorage }, '', load, cells)),
    ...(await loadStresses(file, '', load, cells)),
    soil: soil && (await loadEach(soil, 'soil.', load, cells)),
    initial: initial && (await loadEach(initial, 'initial.', load, cells)),
  };
  if (time) {
    const changes = [];
    for (const [index, change] of (time.changes ?? []).entries()) {
      changes.push({
        at: change.at,
        ...(await loadStresses(change, `time.changes[${index}].`, load, cells)),
      });
    }
    problem.time = { ...time, changes };
  }
  return { problem, settings: file.solver ?? {} };
}

/** Only the keys that are given, since the others must stay as they were. */
async function loadStresses(
  given: Stresses<FieldSource>,
  prefix: string,
  load: LoadField,
  cells: readonly number[],
): Promise<Stresses> {
  const { fixedHead, source, wells, headDependent, boundaries } = given;
  const stresses: Stresses = {
    ...(await loadEach({ fixedHead, source }, prefix, load, cells)),
    ...(wells && { wells }),
  };
  if (headDependent)
    stresses.headDependent = await loadEach(headDependent, `${prefix}headDependent.`, load, cells);
  if (!boundaries) return stresses;
  stresses.boundaries = {};
  for (const side of SIDES) {
    const faces = cells.map((n, axis) => (axis === axisOf(side) ? 1 : n));
    if (boundaries[side])
      stresses.boundaries[side] = await loadEach(
        boundaries[side],
        `${prefix}boundaries.${side}.`,
        load,
        faces,
      );
  }
  return stresses;
}

async function loadConductivity(
  { grid, conductivity }: ProblemFile,
  load: LoadField,
  cells: readonly number[],
): Promise<Problem['conductivity']> {
  if (typeof conductivity !== 'object' || 'file' in conductivity)
    return load(conductivity, 'conductivity', cells);
  if ('x' in conductivity) return loadEach(conductivity, 'conductivity.', load, cells);
  try {
    return randomField(grid, conductivity.random);
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`conductivity.random.${error.field}`, error.reason)
      : error;
  }
}

async function loadEach<Fields extends object>(
  fields: Fields,
  prefix: string,
  load: LoadField,
  cells: readonly number[],
): Promise<{ [Key in keyof Fields]: Field }> {
  const loaded: Record<string, Field> = {};
  for (const [key, source] of Object.entries(fields) as [string, FieldSource | undefined][]) {
    if (source !== undefined) loaded[key] = await load(source, prefix + key, cells);
  }
  return loaded as { [Key in keyof Fields]: Field };
}

/** A file that several keys name is read once, and they share its array. */
function fieldLoader(readFile: ReadFile): LoadField {
  const arrays = new Map<string, NdArray>();
  return async (source, key, cells) => {
    if (typeof source === 'number') return source;
    const { file, name } = typeof source === 'string' ? { file: source, name: undefined } : source;
    try {
      const array = arrays.get(file) ?? readNpy(await readFile(file), file);
      arrays.set(file, array);
      if (name !== undefined) throw new InputError(file, 'holds one array with no name; leave "name" out');
      requireShape(array, cells, file);
      return array.values;
    } catch (error) {
      throw error instanceof InputError ? new InputError(key, `${error.field} ${error.reason}`) : error;
    }
  };
}

/** Axes of length 1 say nothing of the order, and neither does a flat list. */
function requireShape({ shape, values }: NdArray, cells: readonly number[], file: string): void {
  const squeeze = (lengths: readonly number[]): number[] => lengths.filter((n) => n !== 1);
  const [found, wanted] = [squeeze(shape), squeeze(cells).reverse()];
  if (found.join() === wanted.join() || (shape.length === 1 && values.length === cellCount(cells))) return;
  const order = AXIS_NAMES.filter((_, axis) => cells[axis] > 1)
    .map((name) => `n${name}`)
    .reverse();
  const hint = found.toReversed().join() === wanted.join() ? '; transpose it' : '';
  throw new InputError(
    file,
    `has shape (${shape.join(', ')}), but needs (${order.join(', ')}) = (${wanted.join(', ')})${hint}`,
  );
}
