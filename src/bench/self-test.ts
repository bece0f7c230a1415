/** Checks that a GPU's compiler has left the arithmetic as it was written. */
import { messageOf } from '../errors.js';
import { solve } from '../flow/solve.js';
import { PROBLEMS } from './problems.js';
import { verifierOf } from './verify.js';

export interface Check {
  name: string;
  passed: boolean;
  detail: string;
}

type Outcome = Omit<Check, 'name'>;

const ON_GPU = { backend: 'webgpu' } as const;

async function steady(name: keyof typeof PROBLEMS, tolerance: number, lift = 0): Promise<Outcome> {
  const problem = { ...PROBLEMS[name](0.02), boundaries: { xMin: { head: lift + 1 }, xMax: { head: lift } } };
  const { head, report } = await solve(problem, { ...ON_GPU, tolerance, maxIterations: 100 });
  const residual = verifierOf(problem)(head);
  return {
    passed: report.converged && residual <= 1.1 * tolerance,
    detail: `${report.method} reached ${residual.toExponential(1)} by the host's f64, in ${report.iterations} iterations; it needs ${tolerance.toExponential()}`,
  };
}

async function soilCurves(): Promise<Outcome> {
  const problem = {
    grid: { cells: [3, 2, 20], spacing: [1, 1, 0.1] },
    conductivity: 0.5,
    soil: { porosity: 0.3, alpha: 2, n: 1.7, residualSaturation: 0.1 },
    initial: { head: 0.5 },
    boundaries: { zMax: { flux: 0.05 } },
    time: { end: 0.1, step: 0.05 },
  };
  const gpu = await solve(problem, { ...ON_GPU, nonlinearTolerance: 1e-13 });
  const cpu = await solve(problem, { backend: 'cpu', nonlinearTolerance: 1e-13 });
  const difference = Math.max(...gpu.head.map((head, cell) => Math.abs(head - cpu.head[cell])));
  return {
    passed: gpu.report.converged && difference < 1e-9,
    detail: `heads differ from the CPU's by ${difference.toExponential(1)}; the limit is 1e-9`,
  };
}

const CHECKS: Readonly<Record<string, () => Promise<Outcome>>> = {
  'A small solve': () => steady('aquifer', 1e-9),
  // Rounding these heads to f64 leaves 3e-14. A pair of f32, with its 48 bits, would leave 1e-12.
  'Extended precision': () => steady('aquifer', 2e-13, 1000),
  'A contrast of a million': () => steady('sand-and-clay', 1e-9),
  'Extended exp and log': soilCurves,
};

export async function selfTest(): Promise<Check[]> {
  const checks = [];
  for (const [name, check] of Object.entries(CHECKS))
    checks.push({
      name,
      ...(await check().catch((error: unknown) => ({ passed: false, detail: messageOf(error) }))),
    });
  return checks;
}
