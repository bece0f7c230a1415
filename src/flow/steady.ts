import type { Program } from '../backend/backend.js';
import type { Workspace } from '../backend/workspace.js';
import { conjugateGradients } from '../krylov/pcg.js';
import { plainIteration } from '../krylov/plain.js';
import { Refinement, type Status } from '../krylov/refinement.js';
import type { Iteration } from '../krylov/iteration.js';
import { chooseMethod, fallbackFrom, type Choice } from '../methods/auto.js';
import type { Domain } from '../problem/domain.js';
import { suitsUniformMedia } from '../methods/hierarchies.js';
import type { MethodParts, NamedParts } from '../methods/parts.js';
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
  readonly choice: Choice;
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
  readonly iteration: Iteration;
  readonly restart: Program;
}

/** Steady flow on one grid. */
export class SteadyFlow {
  private equipment!: Equipment;
  private current: { choice: Choice; stepper: MethodStepper; workspace: Workspace } | undefined;
  /** Once `auto` has had to switch, it stays switched. */
  private switched = false;
  private warm = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly method: NamedParts | 'auto',
    private readonly precision: Precision,
  ) {}

  get isMultilevel(): boolean {
    return this.inForce.choice.parts.coarsening !== 'none';
  }

  async load(model: Model, sameMatrix: boolean): Promise<void> {
    const { domain, forcing } = model;
    let carried: HostField | undefined;
    if (!sameMatrix) {
      const choice = this.choose(domain);
      const stores = !(suitsUniformMedia(choice.parts) && isUniform(domain));
      if (!this.current || stores !== Boolean(this.equipment.matrix.stored)) {
        if (this.warm) carried = await this.equipment.heads.readHead();
        if (this.current) this.equipment.workspace.release();
        this.current = undefined;
        this.equipment = await this.equip(domain, choice.parts, stores);
      }
      await this.equipment.matrix.load(domain);
      await this.adopt(choice, domain);
    }
    this.equipment.heads.setSystem(domain, forcing.rhs);
    if (carried) this.equipment.heads.setHead(carried);
  }

  async solve(model: Model, options: SolveOptions & Required<StoppingRule>): Promise<SteadyAnswer> {
    const { heads, refinement, restart } = this.equipment;
    const { choice } = this.inForce;
    const { forcing, regions } = model;
    const { grid, scale } = model.domain.medium;
    const { tolerance, maxIterations, signal, onProgress } = options;
    const start = this.startingHeads(model, options, choice.parts);
    if (start !== undefined) heads.setHead(start);
    this.warm = true;

    const typicalNorm = forcing.norm * scale || 1;
    const floor = forcing.imbalance / (forcing.norm || 1);
    const relative = (norm: number): number => Math.hypot(norm / typicalNorm, floor);
    const robust = this.method === 'auto' ? fallbackFrom(choice) : undefined;
    const begin = async (): Promise<MethodStepper> => {
      await restart.run();
      return this.inForce.stepper.begin();
    };
    const switchTo = async (next: Choice): Promise<MethodStepper> => {
      await this.adopt(next, model.domain);
      this.switched = true;
      return begin();
    };
    const outcome = await refinement.solve(await begin(), {
      typicalNorm,
      targetNorm: typicalNorm * (floor < tolerance ? Math.sqrt(tolerance ** 2 - floor ** 2) : tolerance),
      maxIterations,
      signal,
      fallback: robust && (() => switchTo(robust)),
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
    const { stepper, choice: last } = this.inForce;
    return { head, residualHistory, status, choice: last, levels: await stepper.reportLevels(grid.dimensions), levelSequence: stepper.sequence };
  }

  private get inForce(): NonNullable<SteadyFlow['current']> {
    if (!this.current) throw new Error('No problem has been loaded.');
    return this.current;
  }

  private choose(domain: Domain): Choice {
    if (this.method !== 'auto') return { ...this.method, reason: 'it was asked for' };
    return this.switched ? this.inForce.choice : chooseMethod(domain);
  }

  /** Sets the method up for the matrix that is loaded, in place if it is the one in force. */
  private async adopt(choice: Choice, domain: Domain): Promise<void> {
    if (this.current?.choice.name !== choice.name) {
      this.current?.workspace.release();
      const { matrix, iteration } = this.equipment;
      const workspace = this.equipment.workspace.child();
      this.current = { choice, workspace, stepper: new MethodStepper(workspace, matrix, iteration, choice.parts) };
    }
    this.current.choice = choice;
    await this.current.stepper.update(domain);
  }

  /** Undefined to go on from the last answer. */
  private startingHeads(model: Model, { initialHead }: SolveOptions, { lift }: MethodParts): HostField | undefined {
    const guess = initialHead === undefined ? undefined : guessedHeads(model, initialHead);
    // With b = 0 the answer is zero, and a residual relative to b could never be small.
    if (model.forcing.norm === 0) return 0;
    if (guess || this.warm) return guess;
    return lift ? liftedHeads(model) : levelHeads(model);
  }

  private async equip(domain: Domain, parts: MethodParts, stores: boolean): Promise<Equipment> {
    const workspace = this.workspace.child();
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
    return {
      workspace,
      matrix,
      heads,
      iteration,
      refinement: new Refinement(heads),
      restart: await workspace.compile(iteration.restart()),
    };
  }
}
