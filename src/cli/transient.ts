import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import type { Settings } from '../flow/options.js';
import { writeNpy } from '../io/npy.js';
import { createSimulation, type Problem, type TransientSolution } from '../node.js';
import { readInput, writeAtomically } from './files.js';
import type { ProgressLine } from './terminal.js';

const CHECKPOINT = 'checkpoint.bin';

export interface CheckpointFlags {
  resume?: boolean;
  checkpointSeconds: number;
}

/** The arrays of a solution as files. `suffix` goes before the extension. */
export function resultFiles(
  { head, saturation }: Pick<TransientSolution, 'head' | 'saturation'>,
  { grid }: Problem,
  suffix = '',
): Record<string, Uint8Array> {
  const file = (values: Float64Array): Uint8Array => writeNpy({ shape: grid.cells.toReversed(), values });
  return {
    [`head${suffix}.npy`]: file(head),
    ...(saturation && { [`saturation${suffix}.npy`]: file(saturation) }),
  };
}

/** Writes outputs and checkpoints on the way. The last checkpoint lets a run go on past its end, or a failure. */
export async function runInTime(
  problem: Problem,
  settings: Settings,
  out: string,
  flags: CheckpointFlags,
  progress: ProgressLine,
): Promise<TransientSolution & { outputs: { time: number; suffix: string }[] }> {
  const path = join(out, CHECKPOINT);
  // With no checkpoint yet, --resume starts from the beginning, so that one command serves a job and its reruns.
  const resume = flags.resume && existsSync(path) ? await readInput(path) : undefined;
  const simulation = await createSimulation(problem, { ...settings, resume }).catch((error: unknown) => {
    throw error instanceof InputError && error.field === 'resume'
      ? new InputError(path, error.reason)
      : error;
  });
  const outputs = (problem.time?.outputs ?? []).map((time, index) => ({
    time,
    suffix: `-${String(index + 1).padStart(4, '0')}`,
  }));
  let savedAt = performance.now();
  const save = async (): Promise<void> => {
    await writeAtomically(out, { [CHECKPOINT]: await simulation.checkpoint() });
    savedAt = performance.now();
  };
  try {
    if (resume) process.stderr.write(`Resuming at time ${simulation.time}\n`);
    const solution = await simulation.run({
      onOutput: (state) =>
        writeAtomically(
          out,
          resultFiles(state, problem, outputs.find(({ time }) => time === state.report.time)?.suffix),
        ),
      async onStep({ time, newtonIterations }) {
        progress.show(
          `time ${time.toPrecision(5)} of ${problem.time?.end}: ${newtonIterations} Newton steps`,
        );
        if (performance.now() - savedAt >= 1000 * flags.checkpointSeconds) await save();
      },
    });
    await save();
    return { ...solution, outputs: outputs.filter(({ time }) => time <= simulation.time) };
  } finally {
    simulation.dispose();
  }
}
