import type { DeviceArray, Operator, Program, Step } from '../backend/backend.js';
import type { Workspace } from '../backend/workspace.js';
import { InputError } from '../errors.js';
import type { Iteration } from '../krylov/iteration.js';
import { conjugateGradients } from '../krylov/pcg.js';
import { plainIteration } from '../krylov/plain.js';
import { Refinement, type Status } from '../krylov/refinement.js';
import { chooseMethod, fallbackFrom, type Choice } from '../methods/auto.js';
import { suitsUniformMedia } from '../methods/hierarchies.js';
import type { MethodParts, NamedParts } from '../methods/parts.js';
import { MethodStepper, type LevelReport } from '../methods/stepper.js';
import type { Domain } from '../problem/domain.js';
import { centreHeads, hasFloating } from '../problem/floating.js';
import type { Model } from '../problem/model.js';
import { residualOf } from '../problem/residual.js';
import { norm as normOf } from '../problem/samples.js';
import { toDense, type HostField } from '../problem/sparse.js';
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

/** For a caller that runs steps of its own on the system. */
export interface Sharing {
  /** It will change the matrix on the device. */
  readonly follows: boolean;
}

/** What such a caller needs. None of the steps logs anything. */
export interface DeviceSystem extends Readonly<
  Record<'refresh' | 'residual' | 'firstStep' | 'step', readonly Step[]>
> {
  /** The steps hold as long as this is the same. */
  readonly version: object;
  readonly operator: Operator;
  readonly lowBits: Operator;
  readonly head: DeviceArray;
  readonly rhs: DeviceArray;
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
  /** The hierarchy is to be built anew, since one that is updated keeps the choices that still suit. */
  private stale = false;

  constructor(
    private readonly workspace: Workspace,
    private readonly method: NamedParts | 'auto',
    private readonly precision: Precision,
    private readonly sharing?: Sharing,
  ) {}

  get isMultilevel(): boolean {
    return this.inForce.choice.parts.coarsening !== 'none';
  }

  /** Makes the next load and solve give the same bits as a new solver would. */
  forget(): void {
    this.switched = this.warm = false;
    this.stale = true;
  }

  async load(model: Model, sameMatrix: boolean): Promise<void> {
    const { anchored: domain, forcing } = model;
    let carried: Float64Array | undefined;
    if (!sameMatrix) {
      const choice = this.choose(domain);
      const stores = this.sharing !== undefined || !(suitsUniformMedia(choice.parts) && isUniform(domain));
      if (!this.current || stores !== Boolean(this.equipment.matrix.stored)) {
        if (this.warm)
          await this.equipment.heads.readHead((carried = new Float64Array(domain.medium.grid.count)));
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
    const { heads, refinement } = this.equipment;
    const { forcing, regions, domain } = model;
    const { grid, scale } = domain.medium;
    const { tolerance, maxIterations, signal, onProgress } = options;
    // Its pages are touched now, while idle threads touch their own. At the end they would only wait.
    const head = new Float64Array(grid.count).fill(0);
    const start = this.startingHeads(model, options, this.inForce.choice.parts);
    if (start !== undefined) heads.setHead(start);
    this.warm = true;
    this.inForce.stepper.begin();

    const typicalNorm = forcing.norm * scale || 1;
    const floor = forcing.imbalance / (forcing.norm || 1);
    const relative = (norm: number): number => Math.hypot(norm / typicalNorm, floor);
    const targetNorm = typicalNorm * (floor < tolerance ? Math.sqrt(tolerance ** 2 - floor ** 2) : tolerance);
    const norms: number[] = [];
    const iterateTo = async (target: number): Promise<Status> => {
      const done = Math.max(norms.length - 1, 0);
      await this.equipment.restart.run();
      const outcome = await refinement.solve(this.inForce.stepper, {
        typicalNorm,
        targetNorm: target,
        maxIterations: maxIterations - done,
        signal,
        fallback: this.fallback(model),
        onIteration: (iteration, norm) =>
          onProgress?.({ iteration: done + iteration, relativeResidual: relative(norm) }),
      });
      norms.length = done;
      for (const norm of outcome.norms) norms.push(norm);
      await heads.readHead(head);
      if (hasFloating(regions)) {
        centreHeads(head, grid, regions);
        // The report is about the heads that are returned, and the matrix without its anchors.
        norms[norms.length - 1] = scale * normOf(residualOf(domain, toDense(forcing.rhs, grid.count), head));
      }
      return outcome.status;
    };
    let status = await iterateTo(targetNorm);
    // An anchor's cell gathers the residual of its whole region, so the anchored matrix may have to do better.
    for (
      let target = targetNorm;
      status === 'converged' && norms[norms.length - 1] > targetNorm && target > targetNorm / 1e4;
    ) {
      target *= (0.5 * targetNorm) / norms[norms.length - 1];
      status = await iterateTo(target);
    }
    completeHeads(domain, head);
    const residualHistory = norms.map(relative);
    if (residualHistory[norms.length - 1] <= tolerance) status = 'converged';
    else if (status === 'converged') status = 'roundingLimit';
    const { stepper, choice } = this.inForce;
    return {
      head,
      residualHistory,
      status,
      choice,
      levels: await stepper.reportLevels(grid.dimensions),
      levelSequence: stepper.sequence,
    };
  }

  deviceSystem(): DeviceSystem {
    const { matrix, heads, iteration } = this.equipment;
    const { stepper, choice } = this.inForce;
    const { cycle, refresh } = stepper.current;
    if (cycle.isAdaptive || choice.parts.iteration === 'plain' || !(heads instanceof DeviceHeads))
      throw new InputError('method', 'must be CG with a fixed cycle, to run with no readback; "auto" is');
    heads.unscale();
    return {
      version: cycle,
      operator: matrix.stored as Operator,
      lowBits: matrix.lowBits as Operator,
      head: heads.head,
      rhs: heads.rhs,
      refresh,
      residual: heads.steps.residual.filter(({ kernel }) => kernel !== 'record'),
      firstStep: iteration.firstStep(cycle.precondition),
      step: iteration.step(cycle.precondition),
    };
  }

  private fallback({ anchored }: Model): (() => Promise<MethodStepper>) | undefined {
    const robust = this.method === 'auto' ? fallbackFrom(this.inForce.choice) : undefined;
    if (!robust) return undefined;
    return async () => {
      await this.adopt(robust, anchored);
      this.switched = true;
      await this.equipment.restart.run();
      return this.inForce.stepper.begin();
    };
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
    if (this.stale || this.current?.choice.name !== choice.name) {
      this.stale = false;
      this.current?.workspace.release();
      const { matrix, iteration } = this.equipment;
      const workspace = this.equipment.workspace.child();
      this.current = {
        choice,
        workspace,
        stepper: new MethodStepper(
          workspace,
          matrix,
          iteration,
          choice.parts,
          this.sharing?.follows ?? false,
        ),
      };
    }
    this.current.choice = choice;
    await this.current.stepper.update(domain);
  }

  /** Undefined to go on from the last answer. */
  private startingHeads(
    model: Model,
    { initialHead }: SolveOptions,
    { lift }: MethodParts,
  ): HostField | undefined {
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
    const { extendedResidual } = matrix;
    const plain = parts.iteration === 'plain';
    const heads = extendedResidual
      ? new DeviceHeads(workspace, layout, extendedResidual, plain)
      : new HostHeads(workspace, layout);
    const iteration = plain
      ? plainIteration(workspace, matrix, heads.solution, parts.relaxation)
      : conjugateGradients(workspace, matrix, heads.solution);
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
