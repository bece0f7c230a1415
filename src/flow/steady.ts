import { createOperator, type Backend, type Program } from '../backend/backend.js';
import { recordAndTest } from '../backend/verbs.js';
import type { Iteration } from '../krylov/iteration.js';
import { conjugateGradients } from '../krylov/pcg.js';
import { Refinement, type Status } from '../krylov/refinement.js';
import { vCycle } from '../multigrid/cycle.js';
import type { Hierarchy } from '../multigrid/level.js';
import { Semicoarsening } from '../multigrid/semicoarsening.js';
import { redBlackGaussSeidel } from '../multigrid/smoothers.js';
import { centreHeads, hasFloating } from '../problem/floating.js';
import type { Grid } from '../problem/grid.js';
import type { Model } from '../problem/model.js';
import { completeHeads, guessedHeads, levelHeads } from './heads.js';
import type { Precision, SolveOptions, StoppingRule } from './options.js';
import { DeviceHeads, HostHeads, type HeadStore } from './precision.js';
import type { LevelReport } from './report.js';

export interface SteadyAnswer {
  readonly head: Float64Array;
  readonly status: Status;
  readonly residualHistory: number[];
}

/** Steady flow on one grid by MGCG. Everything it needs on the device is made by the first `load`. */
export class SteadyFlow {
  readonly method = 'mgcg';
  private readonly iteration: Iteration;
  private readonly hierarchy: Hierarchy;
  private readonly heads: HeadStore;
  private readonly refinement: Refinement;
  private restart!: Program;
  private step: Program | undefined;
  private warm = false;

  constructor(
    private readonly backend: Backend,
    private readonly grid: Grid,
    precision: Precision,
  ) {
    const operator = createOperator(backend, backend.layout(grid.cells));
    this.iteration = conjugateGradients(backend, operator);
    this.hierarchy = new Semicoarsening(backend, { operator, b: this.iteration.r, x: this.iteration.z });
    this.heads = new (precision === 'double' ? DeviceHeads : HostHeads)(backend, operator, this.iteration);
    this.refinement = new Refinement(this.heads);
  }

  get levels(): LevelReport[] {
    return this.hierarchy.levels.map(({ x, transfer }) => ({
      cells: x.layout.cells.slice(0, this.grid.dimensions),
      ...(transfer && { coarsened: transfer.along }),
    }));
  }

  async load(model: Model, sameMatrix: boolean): Promise<void> {
    this.heads.setRhs(model.forcing.rhs, model.domain.medium.scale);
    if (sameMatrix) return;
    await this.heads.setDomain(model.domain);
    const newLevels = await this.hierarchy.update();
    if (this.step && !newLevels) return;
    const { backend, iteration } = this;
    if (!this.step) this.restart = await backend.compile(iteration.restart());
    this.step?.release();
    const precondition = vCycle(this.hierarchy.levels, redBlackGaussSeidel);
    this.step = await backend.compile([
      ...iteration.step(precondition),
      recordAndTest(iteration.squaredNorm),
    ]);
  }

  async solve(model: Model, options: SolveOptions & Required<StoppingRule>): Promise<SteadyAnswer> {
    const { forcing, regions } = model;
    const { initialHead, tolerance, maxIterations, signal, onProgress } = options;
    const guess = initialHead === undefined ? undefined : guessedHeads(model, initialHead);
    // With b = 0 the answer is zero, and a residual relative to b could never be small.
    if (forcing.norm === 0) this.heads.setHead(0);
    else if (guess || !this.warm) this.heads.setHead(guess ?? levelHeads(model));
    this.warm = true;

    const typicalNorm = forcing.norm * model.domain.medium.scale || 1;
    const floor = forcing.imbalance / (forcing.norm || 1);
    const relative = (norm: number): number => Math.hypot(norm / typicalNorm, floor);
    await this.restart.run();
    const outcome = await this.refinement.solve(this.step as Program, {
      typicalNorm,
      targetNorm: typicalNorm * (floor < tolerance ? Math.sqrt(tolerance ** 2 - floor ** 2) : tolerance),
      maxIterations,
      signal,
      onIteration: (iteration, norm) => onProgress?.({ iteration, relativeResidual: relative(norm) }),
    });
    const norms = [...outcome.norms];
    const head = await this.heads.readHead();
    if (hasFloating(regions)) {
      centreHeads(head, this.grid, regions);
      // The shift rounds the heads again, and the report is about those that are returned.
      this.heads.setHead(head);
      norms[norms.length - 1] = await this.refinement.trueNorm(norms[norms.length - 1] || typicalNorm);
    }
    completeHeads(model, head);
    const residualHistory = norms.map(relative);
    const met = residualHistory[norms.length - 1] <= tolerance;
    const shortOfIt = outcome.status === 'converged' ? 'stalled' : outcome.status;
    return { head, residualHistory, status: met ? 'converged' : shortOfIt };
  }
}
