import { formatShape } from '../src/format.js';
import { solve, type Problem, type SolverOptions } from '../src/node.js';
import { cellCount } from '../src/problem/grid.js';
import { markdownTable, median, repeat } from './statistics.js';

export async function benchmarkSolves(
  problems: ReadonlyMap<string, Problem>,
  options: SolverOptions,
  repeats: number,
): Promise<string> {
  const rows: (string | number)[][] = [];
  for (const [name, problem] of problems) {
    const reports = await repeat(repeats, async () => (await solve(problem, options)).report);
    const [{ converged, method, iterations, relativeResidual, gpu, cpu }] = reports;
    rows.push([
      name,
      formatShape(problem.grid.cells),
      method,
      converged ? iterations : `not converged after ${iterations}`,
      relativeResidual.toExponential(1),
      ...(['setup', 'solve'] as const).map((phase) =>
        median(reports.map(({ seconds }) => seconds[phase])).toFixed(3),
      ),
      (((gpu ?? cpu)?.peakBytes ?? 0) / cellCount(problem.grid.cells)).toFixed(1),
      gpu?.dispatches ?? '',
      gpu?.readbacks ?? '',
    ]);
  }
  return markdownTable(
    [
      'problem',
      'cells',
      'method',
      'iterations',
      'residual',
      'setup s',
      'solve s',
      'bytes a cell',
      'dispatches',
      'readbacks',
    ],
    rows,
  );
}
