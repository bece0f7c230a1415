import type { Backend } from '../backend/backend.js';
import { openBackend } from '../backend/open.js';
import { DarcygridError, InputError } from '../errors.js';
import { Workspace } from '../backend/workspace.js';
import { resolveMethod } from '../methods/parts.js';
import { requireCompatible } from '../methods/schema.js';
import { readGrid } from '../problem/grid.js';
import { readModel, reviseModel, type Model } from '../problem/model.js';
import { validateProblem } from '../problem/schema.js';
import type { Problem } from '../problem/types.js';
import { waterBudget } from './budget.js';
import { DEFAULT_MAX_ITERATIONS, DEFAULT_TOLERANCE, splitOptions } from './options.js';
import {
  validateSolveOptions,
  validateSolverOptions,
  type SolveOptions,
  type SolverOptions,
} from './options.js';
import { warningsAbout, type Report } from './report.js';
import { SteadyFlow } from './steady.js';
import { Stopwatch } from './stopwatch.js';

export interface Solution {
  /** Hydraulic head, x fastest, then y, then z. NaN in inactive cells. */
  head: Float64Array;
  report: Report;
}

/** A problem that is set up on a device, ready to be solved, changed and solved again. Calls run in order. */
export interface Solver {
  /** Solves, starting from the last answer. A solve that falls short resolves too: see `report.converged`. */
  solve(options?: SolveOptions): Promise<Solution>;
  /**
   * Replaces the given keys of the problem; `undefined` removes one. New sources, wells and boundary values
   * need no setup. Anything else is set up again in the same memory. If the input is bad, nothing changes.
   */
  update(changes: Partial<Omit<Problem, 'grid'>>): Promise<void>;
  /** Frees all that the solver holds. Calls that are under way reject. */
  dispose(): void;
}

/**
 * Solves one problem and frees the device's memory again.
 *
 * @example
 * const { head, report } = await solve({
 *   grid: { cells: [200, 100], spacing: [5, 5] },
 *   conductivity, // a Float32Array of 200 × 100 values
 *   boundaries: { xMin: { head: 12 }, xMax: { head: 10 } },
 * });
 */
export async function solve(problem: Problem, options: SolverOptions & SolveOptions = {}): Promise<Solution> {
  const [solverOptions, solveOptions] = splitOptions(options);
  solveOptions.signal?.throwIfAborted();
  const solver = await createSolver(problem, solverOptions);
  try {
    return await solver.solve(solveOptions);
  } finally {
    solver.dispose();
  }
}

/** Sets a problem up for many solves. The solver keeps the problem's arrays: after changing one, `update` it. */
export async function createSolver(problem: Problem, options: SolverOptions = {}): Promise<Solver> {
  const stopwatch = new Stopwatch();
  const settings = validateSolverOptions(options);
  const method = !settings.method || settings.method === 'auto' ? 'auto' : resolveMethod(settings.method);
  if (method !== 'auto') requireCompatible(method.parts);
  const checked = validateProblem(problem);
  const grid = readGrid(checked.grid);
  const { backend, reason } = await stopwatch.time('start', () => openBackend(settings, grid));
  stopwatch.compileSeconds = () => backend.compileSeconds;
  try {
    return await stopwatch.time('setup', async () => {
      const model = readModel(checked, grid);
      const flow = new SteadyFlow(new Workspace(backend), method, settings.precision ?? 'double');
      await flow.load(model, false);
      return new SteadySolver(backend, reason, flow, model, settings, stopwatch);
    });
  } catch (error) {
    backend.dispose();
    throw error;
  }
}

class SteadySolver implements Solver {
  private queue: Promise<unknown> = Promise.resolve();
  private disposed = false;

  constructor(
    private readonly backend: Backend,
    private readonly backendReason: string,
    private readonly flow: SteadyFlow,
    private model: Model,
    private readonly settings: SolverOptions,
    private readonly stopwatch: Stopwatch,
  ) {}

  solve(options: SolveOptions = {}): Promise<Solution> {
    return this.inTurn(async () => {
      const { backend, flow, model, settings } = this;
      const checked = validateSolveOptions(options);
      checked.signal?.throwIfAborted();
      const precision = settings.precision ?? 'double';
      const tolerance = checked.tolerance ?? settings.tolerance ?? DEFAULT_TOLERANCE[precision];
      const maxIterations =
        checked.maxIterations ??
        settings.maxIterations ??
        DEFAULT_MAX_ITERATIONS[flow.isMultilevel ? 'multilevel' : 'oneLevel'];
      const { head, choice, status, residualHistory, levels, levelSequence } = await this.stopwatch.time(
        'solve',
        () => flow.solve(model, { ...checked, tolerance, maxIterations }),
      );
      const report: Omit<Report, 'warnings'> = {
        converged: status === 'converged',
        status,
        backend: backend.name,
        backendReason: this.backendReason,
        adapter: backend.adapter,
        softwareAdapter: backend.software,
        method: choice.name,
        methodReason: choice.reason,
        parts: structuredClone(choice.parts),
        precision,
        tolerance,
        iterations: residualHistory.length - 1,
        relativeResidual: residualHistory[residualHistory.length - 1],
        residualHistory,
        levels,
        levelSequence,
        budget: waterBudget(model, head),
        seconds: this.stopwatch.take(),
        ...backend.takeUsage(),
      };
      return { head, report: { ...report, warnings: [...warningsAbout(report), ...model.forcing.warnings] } };
    });
  }

  update(changes: Partial<Omit<Problem, 'grid'>>): Promise<void> {
    return this.inTurn(() =>
      this.stopwatch.time('setup', async () => {
        const changed = Object.keys({ ...changes });
        if (changed.includes('grid')) throw new InputError('grid', 'cannot be updated; create a new solver');
        const problem = validateProblem({ ...this.model.problem, ...changes });
        const { model, sameMatrix } = reviseModel(this.model, problem, changed);
        await this.flow.load(model, sameMatrix);
        this.model = model;
      }),
    );
  }

  dispose(): void {
    this.disposed = true;
    this.backend.dispose();
  }

  /** The device holds one state, so a call waits for those before it. */
  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(async () => {
      this.requireLive();
      try {
        return await work();
      } catch (error) {
        // Disposal under way pulls buffers from under the work, which then fails in some obscure way.
        this.requireLive();
        throw error;
      }
    });
    this.queue = result.catch(() => undefined);
    return result;
  }

  private requireLive(): void {
    if (this.disposed) throw new DarcygridError('The solver has been disposed.');
  }
}
