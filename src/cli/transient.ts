import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import type { LoadedProblem } from '../io/problem-file.js';
import { vtkExtension, writeVtkSeries } from '../io/vtk.js';
import { createSimulation, type TransientSolution } from '../node.js';
import { readGrid } from '../problem/grid.js';
import { writeResults } from '../results/files.js';
import { readInput, writeAtomically } from './files.js';
import type { ProgressLine } from './terminal.js';

const CHECKPOINT = 'checkpoint.bin';

export interface CheckpointFlags {
  resume?: boolean;
  checkpointSeconds: number;
}

interface FinishedRun extends TransientSolution {
  readonly outputs: { time: number; suffix: string }[];
  /** The .pvd file, if VTK is written. */
  readonly series: Record<string, string>;
}

/** Writes outputs and checkpoints on the way. The last checkpoint lets a run go on past its end, or a failure. */
export async function runInTime(
  { problem, settings, output }: Pick<LoadedProblem, 'problem' | 'settings' | 'output'>,
  out: string,
  flags: CheckpointFlags,
  progress: ProgressLine,
): Promise<FinishedRun> {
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
  const seriesOf = (frames: FinishedRun['outputs']): FinishedRun['series'] => {
    if (!output.formats?.includes('vtk')) return {};
    const extension = vtkExtension(readGrid(problem.grid));
    return {
      'cells.pvd': writeVtkSeries(
        frames.map(({ time, suffix }) => ({ time, file: `cells${suffix}.${extension}` })),
      ),
    };
  };
  const reached = (): FinishedRun['outputs'] => outputs.filter(({ time }) => time <= simulation.time);
  let savedAt = performance.now();
  const save = async (): Promise<void> => {
    await writeAtomically(out, { [CHECKPOINT]: await simulation.checkpoint() });
    savedAt = performance.now();
  };
  try {
    if (resume) process.stderr.write(`Resuming at time ${simulation.time}\n`);
    const solution = await simulation.run({
      async onOutput(state) {
        const files = await writeResults(
          problem,
          state,
          { ...output, picture: false },
          reached().at(-1)?.suffix,
        );
        await writeAtomically(out, files);
        await writeAtomically(out, seriesOf(reached()));
      },
      async onStep({ time, newtonIterations }) {
        progress.show(
          `time ${time.toPrecision(5)} of ${problem.time?.end}: ${newtonIterations} Newton steps`,
        );
        if (performance.now() - savedAt >= 1000 * flags.checkpointSeconds) await save();
      },
    });
    await save();
    const last = reached().at(-1)?.time === simulation.time ? [] : [{ time: simulation.time, suffix: '' }];
    return { ...solution, outputs: reached(), series: seriesOf([...reached(), ...last]) };
  } finally {
    simulation.dispose();
  }
}
