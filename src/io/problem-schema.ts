import * as z from 'zod/mini';
import { randomFieldSchema, type RandomFieldOptions } from '../fields/random-field.js';
import { settingsSchema, type Settings } from '../flow/options.js';
import { problemKeys } from '../problem/schema.js';
import type { Problem } from '../problem/types.js';
import { closedObject, described, positiveNumber } from '../problem/validate.js';

/** The version of the problem file and of report.json. */
export const FORMAT_VERSION = 1;

export type FieldSource = number | string | { file: string; name?: string };

export interface ProblemFile extends Omit<Problem<FieldSource>, 'conductivity'> {
  conductivity: Problem<FieldSource>['conductivity'] | { random: RandomFieldOptions };
  solver?: Settings;
}

const path = z.string('must be the path of a file').check(z.minLength(1, 'must be the path of a file'));

const field = z.union(
  [z.number(), path, closedObject({ file: path, name: z.optional(z.string('must be text')) })],
  'must be a number, the path of a file, or { "file": …, "name": … }',
);
z.globalRegistry.add(field, {
  id: 'field',
  description: 'A number, or a file relative to the problem file.',
});

const keys = problemKeys<FieldSource>(field, z.array(positiveNumber()));

export const problemFileSchema: z.ZodMiniType<ProblemFile> = closedObject({
  $schema: z.optional(z.string('must be text')),
  formatVersion: z.optional(
    z.literal(FORMAT_VERSION, `must be ${FORMAT_VERSION} for this release of darcygrid`),
  ),
  description: described(z.optional(z.string('must be text')), 'Your own notes. The solver ignores them.'),
  ...keys,
  conductivity: z.union(
    [keys.conductivity, closedObject({ random: randomFieldSchema() })],
    'must be a field, a field for each of x, y and z, or { "random": … }',
  ),
  solver: described(z.optional(settingsSchema), 'Flags on the command line override these.'),
});

export function problemJsonSchema(): object {
  return { title: 'darcygrid problem file', ...z.toJSONSchema(problemFileSchema, { target: 'draft-7' }) };
}
