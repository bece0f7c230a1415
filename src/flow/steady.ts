import type { Program } from '../backend/backend.js';
import type { Workspace } from '../backend/workspace.js';
import { conjugateGradients } from '../krylov/pcg.js';
import { plainIteration } from '../krylov/plain.js';
import { Refinement, type Status } from '../krylov/refinement.js';
import { suitsUniformMedia } from '../methods/hierarchies.js';
import type { NamedParts } from '../methods/parts.js';
import { MethodStepper, type LevelReport } from '../methods/stepper.js';
import { centreHeads, hasFloating } from '../problem/floating.js';
import type { Model } from '../problem/model.js';
import type { HostField } from '../problem/sparse.js';
import { isUniform } from '../problem/uniform.js';
import { storedMatrix, uniformMatrix, type FineMatrix } from './fine-matrix.js';
import { completeHeads, guessedHeads, levelHeads, liftedHeads } from './heads.js';
import type { Precision, SolveOptions, StoppingRule } from './options.js';
import { DeviceHeads, HostHeads, type HeadStore } from './precision.js';

export interface SteadyAnswer {
  readonly head: Float64Array;
  readonly status: Status;
  readonly residualHistory: number[];
  readonly levels: LevelReport[];
  readonly levelSequence: number[];
}

/** All that a solve needs on the device. */
interface Equipment {
  readonly workspace: Workspace;
  readonly matrix: FineMatrix;
  readonly heads: HeadStore;
  readonly refinement: Refinement;
  readonly stepper: MethodStepper;
  readonly restart: Program;
}

/** Steady flow on one grid. */
export class SteadyFlow {
  private equipment!: Equipment;
  private loaded = false;
  private warm = false;

  constructor(
    private readonly workspace: Workspace,
    readonly method: NamedParts,
    private readonly precision: Precision,
  ) {}

  async load(model: Model, sameMatrix: boolean): Promise<void> {
    const { domain, forcing } = model;
    let carried: HostField | undefined;
    if (!sameMatrix) {
      const stores = !(suitsUniformMedia(this.method.parts) && isUniform(domain));
      if (!this.loaded || stores !== Boolean(this.equipment.matrix.stored)) {
        if (this.warm) carried = await this.equipment.heads.readHead();
        if (this.loaded) this.equipment.workspace.release();
        this.equipment = await this.equip(model, stores);
        this.loaded = true;
      }
      await this.equipment.matrix.load(domain);
      await this.equipment.stepper.update(domain);
    }
    this.equipment.heads.setSystem(domain, forcing.rhs);
    if (carried) this.equipment.heads.setHead(carried);
  }

  async solve(model: Model, options: SolveOptions & Required<StoppingRule>): Promise<SteadyAnswer> {
    const { heads, refinement, stepper, restart } = this.equipment;
    const { forcing, regions } = model;
    const { grid, scale } = model.domain.medium;
    const { tolerance, maxIterations, signal, onProgress } = options;
    const start = this.startingHeads(model, options);
    if (start !== undefined) heads.setHead(start);
    this.warm = true;

    const typicalNorm = forcing.norm * scale || 1;
    const floor = forcing.imbalance / (forcing.norm || 1);
    const relative = (norm: number): number => Math.hypot(norm / typicalNorm, floor);
    await restart.run();
    stepper.begin();
    const outcome = await refinement.solve(stepper, {
      typicalNorm,
      targetNorm: typicalNorm * (floor < tolerance ? Math.sqrt(tolerance ** 2 - floor ** 2) : tolerance),
      maxIterations,
      signal,
      onIteration: (iteration, norm) => onProgress?.({ iteration, relativeResidual: relative(norm) }),
    });
    const norms = [...outcome.norms];
    const head = await heads.readHead();
    if (hasFloating(regions)) {
      centreHeads(head, grid, regions);
      // The shift rounds the heads again, and the report is about those that are returned.
      heads.setHead(head);
      norms[norms.length - 1] = await refinement.trueNorm(norms[norms.length - 1] || typicalNorm);
    }
    completeHeads(model, head);
    const residualHistory = norms.map(relative);
    const shortOfIt = outcome.status === 'converged' ? 'stalled' : outcome.status;
    const status = residualHistory[norms.length - 1] <= tolerance ? 'converged' : shortOfIt;
    return {
      head,
      residualHistory,
      status,
      levels: await stepper.reportLevels(grid.dimensions, norms.length - 1),
      levelSequence: stepper.sequence,
    };
  }

  /** Undefined to go on from the last answer. */
  private startingHeads(model: Model, { initialHead }: SolveOptions): HostField | undefined {
    const guess = initialHead === undefined ? undefined : guessedHeads(model, initialHead);
    // With b = 0 the answer is zero, and a residual relative to b could never be small.
    if (model.forcing.norm === 0) return 0;
    if (guess || this.warm) return guess;
    return this.method.parts.lift ? liftedHeads(model) : levelHeads(model);
  }

  private async equip({ domain }: Model, stores: boolean): Promise<Equipment> {
    const workspace = this.workspace.child();
    const { parts } = this.method;
    const layout = workspace.backend.layout(domain.medium.grid.cells);
    const matrix = (stores ? storedMatrix : uniformMatrix)(workspace, layout, this.precision);
    const [x, r] = [workspace.array(layout), workspace.array(layout)];
    const iteration =
      parts.iteration === 'cg'
        ? conjugateGradients(workspace, matrix, x, r)
        : plainIteration(workspace, matrix, x, r, parts.relaxation);
    const { extendedResidual } = matrix;
    const heads = extendedResidual
      ? new DeviceHeads(workspace, extendedResidual, iteration)
      : new HostHeads(workspace.backend, iteration);
    const stepper = new MethodStepper(workspace, matrix, iteration, this.method);
    return {
      workspace,
      matrix,
      heads,
      stepper,
      refinement: new Refinement(heads),
      restart: await workspace.compile(iteration.restart()),
    };
  }
}
