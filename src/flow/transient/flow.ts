import type { Workspace } from '../../backend/workspace.js';
import type { NamedParts } from '../../methods/parts.js';
import { changePeriod, type Period, type TransientModel } from '../../problem/transient.js';
import type { Stresses } from '../../problem/types.js';
import type { Settings } from '../options.js';
import type { Tally } from './checkpoint.js';
import { StepEquations } from './equations.js';
import { JacobianSolver } from './linear.js';
import { solveStep, type NewtonOutcome } from './newton.js';

export const DEFAULTS = { nonlinearTolerance: 1e-6, maxNewtonIterations: 50, maxIterations: 100 };

/** A step is halved this often at most, which shortens it a millionfold. */
const MAX_HALVINGS = 20;
/**
 * Any step meets the tolerance if it is short enough, by spreading the water it cannot place over all cells.
 * So one that is cut to this share of the first must also place all but a hundredth of what it moves.
 */
const DEEP_CUT = 1e-3;
/** A step that would end within this share of its length of a given time ends there. */
const LANDING_SLACK = 1e-9;

export interface StepRecord {
  /** At the end of the step. */
  time: number;
  length: number;
  /** These include the attempts that failed. */
  newtonIterations: number;
  iterations: number;
}

/** Backward Euler through time, for variably saturated and for saturated flow. */
export class TransientFlow {
  period: Period;
  readonly linear: JacobianSolver;
  /** Why the run cannot go on. */
  failure: string | undefined;
  private readonly equations: StepEquations;
  private changesMade = 0;

  constructor(
    workspace: Workspace,
    private readonly model: TransientModel,
    method: NamedParts | 'auto',
    private readonly settings: Settings,
    readonly tally: Tally,
  ) {
    this.period = model.first;
    this.equations = new StepEquations(workspace, model.soil, model.first);
    this.linear = new JacobianSolver(
      workspace,
      this.equations,
      model.first.domain,
      method,
      settings.jacobian ?? 'analytic',
    );
  }

  get done(): boolean {
    return this.failure !== undefined || this.tally.time >= this.model.time.end;
  }

  load(head: Float64Array): Promise<void> {
    return this.equations.load(this.period, head);
  }

  readHead(): Promise<Float64Array> {
    return this.equations.readHead();
  }

  /** Later stresses replace these key by key. Nothing changes if they are refused. */
  change(stresses: Stresses): void {
    this.applyDueChanges();
    this.setPeriod(changePeriod(this.period, stresses));
  }

  /** Takes one step, halved as often as it needs. Returns undefined, and sets `failure`, if none succeeds. */
  async advance(signal?: AbortSignal): Promise<StepRecord | undefined> {
    const { tally, settings } = this;
    const { growth = 1, maxStep = Infinity } = this.model.time;
    const { nonlinearTolerance = DEFAULTS.nonlinearTolerance } = settings;
    this.applyDueChanges();
    const { scale, grid } = this.period.domain.medium;
    const [stop, before] = [this.nextStop(), { ...tally }];
    for (let halvings = 0; ; halvings++) {
      const lands = stop - tally.time <= tally.step * (1 + LANDING_SLACK);
      const length = lands ? stop - tally.time : tally.step;
      const outcome = await solveStep(this.equations, this.linear, length, {
        target: (scale * nonlinearTolerance) / length,
        reduction: tally.step < DEEP_CUT * this.model.time.step ? 0.01 / Math.sqrt(grid.count) : Infinity,
        maxSteps: settings.maxNewtonIterations ?? DEFAULTS.maxNewtonIterations,
        maxLinearIterations: settings.maxIterations ?? DEFAULTS.maxIterations,
        signal,
      });
      tally.newtonIterations += outcome.steps;
      tally.iterations += outcome.linearIterations;
      if (!outcome.failure && (halvings === 0 || outcome.steps > 0)) {
        await this.commit(outcome, length);
        tally.time = lands ? stop : tally.time + length;
        // A step that was cut short to land says nothing of how long the next can be.
        if (length >= tally.step * (1 - LANDING_SLACK)) tally.step = Math.min(tally.step * growth, maxStep);
        return {
          time: tally.time,
          length,
          newtonIterations: tally.newtonIterations - before.newtonIterations,
          iterations: tally.iterations - before.iterations,
        };
      }
      tally.failedSteps++;
      // A halved step that is within the tolerance before it starts would only creep on without moving any water.
      if (!outcome.failure || halvings === MAX_HALVINGS || tally.time + length / 2 === tally.time) {
        const residual = ((outcome.norms.at(-1) as number) * length) / scale;
        const cause = outcome.failure
          ? `${outcome.failure}, at a residual of ${residual.toExponential(1)}`
          : 'the step had become too short to move any water';
        this.failure = `The run stopped at time ${tally.time}: with the step halved ${halvings} times, to ${length.toExponential(2)}, ${cause}.`;
        tally.step = before.step;
        return undefined;
      }
      tally.step = length / 2;
    }
  }

  private async commit({ norms }: NewtonOutcome, length: number): Promise<void> {
    const { tally, period } = this;
    const { scale } = period.domain.medium;
    let { inflow, outflow } = period.sources;
    for (const flow of await this.equations.commit()) {
      if (flow > 0) outflow += flow / scale;
      else inflow -= flow / scale;
    }
    [tally.firstResidual, tally.lastResidual] = [norms[0], norms[norms.length - 1]].map(
      (norm) => (norm * length) / scale,
    );
    tally.inflow += length * inflow;
    tally.outflow += length * outflow;
    tally.timeSteps++;
  }

  /** The next time that a step must end on. */
  private nextStop(): number {
    const { end, outputs = [], changes = [] } = this.model.time;
    return Math.min(
      end,
      outputs.find((time) => time > this.tally.time) ?? end,
      changes.at(this.changesMade)?.at ?? end,
    );
  }

  private applyDueChanges(): void {
    const due = (this.model.time.changes ?? [])
      .slice(this.changesMade)
      .filter(({ at }) => at <= this.tally.time);
    if (due.length === 0) return;
    this.setPeriod(
      changePeriod(
        this.period,
        due.reduce((all, change) => ({ ...all, ...change })),
      ),
    );
    this.changesMade += due.length;
  }

  private setPeriod(period: Period): void {
    this.period = period;
    this.equations.setPeriod(period);
    this.linear.recompile();
  }
}
