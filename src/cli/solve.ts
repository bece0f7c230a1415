import { dirname, join } from 'node:path';
import { InputError } from '../errors.js';
import { settingsSchema, type Settings } from '../flow/options.js';
import { formatBytes, formatCount, formatShape } from '../format.js';
import { writeJson } from '../io/json.js';
import { writeNpy } from '../io/npy.js';
import { readProblemFile } from '../io/problem-file.js';
import { FORMAT_VERSION } from '../io/problem-schema.js';
import { solve, type Solution } from '../node.js';
import { cellCount } from '../problem/grid.js';
import { validate } from '../problem/validate.js';
import { readInput, requireWritableFolder, writeAtomically } from './files.js';
import { ProgressLine, table } from './terminal.js';

export interface SolveFlags extends Settings {
  out: string;
  json?: boolean;
}

/** Returns whether the solve converged. */
export async function solveCommand(path: string, { out, json, ...flags }: SolveFlags): Promise<boolean> {
  const overrides = validateFlags(flags);
  await requireWritableFolder(out);
  const { problem, settings } = await readProblemFile(await readInput(path), path, (file) =>
    readInput(file, dirname(path)),
  );
  const { cells } = problem.grid;
  process.stderr.write(`Solving ${formatShape(cells)} = ${formatCount(cellCount(cells))} cells\n`);

  const progress = new ProgressLine();
  const options = { ...settings, ...overrides, onProgress: progress.show.bind(progress) };
  const { head, report } = await solve(problem, options).finally(() => progress.clear());
  const heads = writeNpy({ shape: cells.toReversed(), values: head });
  report.seconds.total = performance.now() / 1000;
  const text = writeJson({ formatVersion: FORMAT_VERSION, ...report });
  await writeAtomically(out, { 'head.npy': heads, 'report.json': text });

  if (json) process.stdout.write(text);
  else process.stdout.write(summarise({ head, report }, out));
  for (const warning of report.warnings) process.stderr.write(`Warning: ${warning}\n`);
  return report.converged;
}

function validateFlags(flags: Settings): Settings {
  try {
    return validate(settingsSchema, flags, 'flags');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `--${error.field.replace(/^[a-z]+[A-Z]/, (start) => start.replace(/[A-Z]/, '-$&').toLowerCase())}`,
      error.reason,
    );
  }
}

function summarise({ head, report }: Solution, out: string): string {
  const { budget, seconds } = report;
  const [lowest, highest] = activeRange(head);
  const digits = (value: number): number => Number(value.toPrecision(7));
  const time = (value: number): string => `${value.toFixed(2)} s`;
  const rows: [string, string][] = [
    [
      'Residual',
      `${report.relativeResidual.toExponential(1)} (tolerance ${report.tolerance.toExponential()})`,
    ],
    ['Head', lowest <= highest ? `${digits(lowest)} to ${digits(highest)}` : 'no active cells'],
    ['Water budget', `in ${digits(budget.inflow)}, out ${digits(budget.outflow)}`],
    ['Method', `${report.method}, since ${report.methodReason}`],
    ['Levels', `${report.levels.length}, in ${report.precision} precision`],
    ['Ran on', `${report.backend}, since ${report.backendReason}`],
    ['Adapter', `${report.adapter}${report.softwareAdapter ? ' (software, not a GPU)' : ''}`],
    ['Time', `setup ${time(seconds.setup)}, solve ${time(seconds.solve)}, in all ${time(seconds.total)}`],
    ['Memory', formatBytes((report.gpu ?? report.cpu)?.peakBytes ?? 0)],
    ['Results', `${join(out, 'head.npy')}, ${join(out, 'report.json')}`],
  ];

  const iterations = `${report.iterations} iteration${report.iterations === 1 ? '' : 's'}`;
  return `${report.converged ? 'Converged in' : 'Not converged after'} ${iterations}\n${table(rows)}`;
}

function activeRange(head: Float64Array): [number, number] {
  let [lowest, highest] = [Infinity, -Infinity];
  for (let cell = 0; cell < head.length; cell++) {
    if (head[cell] < lowest) lowest = head[cell];
    if (head[cell] > highest) highest = head[cell];
  }
  return [lowest, highest];
}
