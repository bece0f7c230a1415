import { dirname } from 'node:path';
import { InputError } from '../errors.js';
import { settingsSchema, type Settings } from '../flow/options.js';
import { formatCount, formatShape } from '../format.js';
import { writeJson } from '../io/json.js';
import { readProblemFile } from '../io/problem-file.js';
import { FORMAT_VERSION } from '../io/problem-schema.js';
import { solve, type Progress } from '../node.js';
import { cellCount } from '../problem/grid.js';
import { validate } from '../problem/validate.js';
import { readInput, requireWritableFolder, writeAtomically } from './files.js';
import { summarise } from './summary.js';
import { ProgressLine } from './terminal.js';
import { resultFiles, runInTime, type CheckpointFlags } from './transient.js';

export interface SolveFlags extends Settings, CheckpointFlags {
  out: string;
  json?: boolean;
}

/** Returns whether the solve converged. */
export async function solveCommand(
  path: string,
  { out, json, resume, checkpointSeconds, ...flags }: SolveFlags,
): Promise<boolean> {
  const overrides = validateFlags(flags);
  await requireWritableFolder(out);
  const file = await readProblemFile(await readInput(path), path, (name) => readInput(name, dirname(path)));
  const [problem, settings] = [file.problem, { ...file.settings, ...overrides }];
  const { cells } = problem.grid;
  process.stderr.write(`Solving ${formatShape(cells)} = ${formatCount(cellCount(cells))} cells\n`);

  const progress = new ProgressLine();
  const onProgress = ({ iteration, relativeResidual }: Progress): void =>
    progress.show(`iteration ${iteration}: residual ${relativeResidual.toExponential(1)}`);
  const running = problem.time
    ? runInTime(problem, settings, out, { resume, checkpointSeconds }, progress)
    : solve(problem, { ...settings, onProgress });
  const solution = await running.finally(() => progress.clear());
  const { report } = solution;
  const arrays = resultFiles(solution, problem);
  report.seconds.total = performance.now() / 1000;
  const text = writeJson({
    formatVersion: FORMAT_VERSION,
    ...report,
    outputs: 'outputs' in solution ? solution.outputs : undefined,
  });
  const files = { ...arrays, 'report.json': text };
  await writeAtomically(out, files);

  process.stdout.write(json ? text : summarise(solution, out, Object.keys(files)));
  for (const warning of report.warnings) process.stderr.write(`Warning: ${warning}\n`);
  return report.converged;
}

function validateFlags(flags: Settings): Settings {
  try {
    return validate(settingsSchema, flags, 'flags');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw new InputError(
      `--${error.field.replace(/^\w+/, (key) => key.replace(/[A-Z]/g, '-$&').toLowerCase())}`,
      error.reason,
    );
  }
}
