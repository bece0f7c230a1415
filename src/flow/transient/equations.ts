import {
  readArray,
  runOnce,
  type DeviceArray,
  type Operator,
  type Scalar,
  type Step,
} from '../../backend/backend.js';
import * as verbs from '../../backend/verbs.js';
import type { Workspace } from '../../backend/workspace.js';
import type { Multiply } from '../../krylov/gmres.js';
import { isWellScaled } from '../../krylov/refinement.js';
import type { SoilSamples } from '../../problem/soil.js';
import type { Period } from '../../problem/transient.js';
import { storeLinks } from './links.js';
import { soilFields } from './water.js';

/** The square root of f64's rounding unit: the share of the heads by which a finite difference moves them. */
const DIFFERENCE_EXPONENT = -26;

/**
 * One time step's equations on the device, divided by its length and times the medium's scale. They are always
 * evaluated at the trial heads, which start from Newton's iterate, which starts from the last step's heads.
 */
export class StepEquations {
  /** The trial's residual, times 2^exponent. */
  readonly r: DeviceArray;
  exponent = 0;
  /** The symmetric part of the Jacobian. */
  readonly symmetric: Operator;
  private readonly drift: DeviceArray;
  private readonly saturated: { operator: Operator; lowBits: Operator };
  private readonly state: verbs.FlowState;
  private readonly arrays: Readonly<
    Record<'iterate' | 'old' | 'oldWater' | 'soil' | 'sources' | 'base' | 'zeros', DeviceArray>
  >;
  private readonly rate: readonly Scalar[];
  private readonly scalars: Readonly<
    Record<'one' | 'length' | 'stepExponent' | 'exponent' | 'squaredNorm', Scalar>
  >;
  private readonly difference: Readonly<Record<'size' | 'square' | 'down' | 'up', Scalar>>;
  private period!: { workspace: Workspace; links: verbs.LinkLists };

  constructor(
    private readonly workspace: Workspace,
    private readonly soil: SoilSamples,
    { domain }: Period,
  ) {
    const layout = workspace.backend.layout(domain.medium.grid.cells);
    const wide = (components = 1): DeviceArray => workspace.array(layout, 'f64', components);
    const scalar = (value = 0): Scalar => workspace.scalar(value);
    this.r = workspace.array(layout);
    this.symmetric = workspace.operator(layout);
    this.drift = workspace.array(layout, 'f32', layout.axes);
    this.saturated = { operator: workspace.operator(layout), lowBits: workspace.operator(layout, 'u32') };
    this.state = {
      head: wide(),
      balance: wide(),
      water: wide(),
      permeability: wide(),
      slopes: workspace.array(layout, 'f32', 2),
    };
    this.arrays = {
      iterate: wide(),
      old: wide(),
      oldWater: wide(),
      sources: wide(),
      base: wide(),
      zeros: wide(),
      soil: wide(verbs.SOIL_FIELDS.length),
    };
    this.rate = [scalar(), scalar(), scalar()];
    this.scalars = {
      one: scalar(1),
      length: scalar(),
      stepExponent: scalar(),
      exponent: scalar(),
      squaredNorm: scalar(),
    };
    this.difference = {
      size: scalar(),
      square: scalar(),
      down: scalar(DIFFERENCE_EXPONENT),
      up: scalar(-DIFFERENCE_EXPONENT),
    };
  }

  async load(period: Period, head: Float64Array): Promise<void> {
    const { backend } = this.workspace;
    await backend.discretise(period.domain, this.saturated.operator, this.saturated.lowBits);
    backend.write(this.arrays.soil, soilFields(period.domain, this.soil));
    backend.write(this.state.head, head);
    this.setPeriod(period);
    await runOnce(backend, [...this.balanceSteps(), ...this.commitSteps()]);
  }

  /** This outdates the steps of `byDifferences`. */
  setPeriod({ domain, sources }: Period): void {
    (this.period as StepEquations['period'] | undefined)?.workspace.release();
    const workspace = this.workspace.child();
    this.period = {
      workspace,
      links: storeLinks(workspace, this.r.layout, domain, this.soil),
    };
    workspace.backend.write(this.arrays.sources, sources.rhs, domain.medium.scale);
  }

  /** Starts a step, or starts it again, from the last step's heads. Returns the norm of the residual there. */
  async begin(length: number): Promise<number> {
    let rest = 1 / length;
    for (const part of this.rate) {
      this.workspace.backend.setScalar(part, rest);
      rest -= Math.fround(rest);
    }
    const { iterate, old } = this.arrays;
    await this.period.workspace.run('begin', () => [
      verbs.extendedCopy(this.state.head, old),
      verbs.extendedCopy(iterate, old),
      ...this.balanceSteps(),
    ]);
    return this.measure();
  }

  /** Makes the trial iterate − length·2^−exponent·x, and returns the norm of its residual. */
  async tryStep(x: DeviceArray, length: number, exponent: number): Promise<number> {
    const { scalars, workspace } = this;
    workspace.backend.setScalar(scalars.length, -length);
    workspace.backend.setScalar(scalars.stepExponent, -exponent);
    const move = verbs.extendedStep(
      this.state.head,
      this.arrays.iterate,
      x,
      [scalars.length, scalars.one],
      scalars.stepExponent,
    );
    await this.period.workspace.run('try', () => [move, ...this.balanceSteps()]);
    return this.measure();
  }

  /** Makes the trial Newton's iterate, and finds the Jacobian there. */
  async linearise(): Promise<void> {
    const { state, arrays } = this;
    await this.period.workspace.run('linearise', () => [
      verbs.extendedCopy(arrays.iterate, state.head),
      verbs.extendedCopy(arrays.base, state.balance),
      verbs.linearise(state, this.saturated.operator.faces, this.symmetric, this.drift),
    ]);
  }

  readonly analytic: Multiply = (x, q) => [verbs.multiplyJacobian(this.symmetric, this.drift, x, q)];

  /** J x ≈ (F(H + εx) − F(H)) / ε (Jones and Woodward 2001, equation 6). */
  readonly byDifferences: Multiply = (x, q) => {
    const { state, arrays } = this;
    const { size, square, down, up } = this.difference;
    return [
      verbs.weigh(arrays.iterate, x, [size, square]),
      verbs.extendedStep(state.head, arrays.iterate, x, [size, square], down),
      ...this.balanceSteps(),
      verbs.extendedDifference(q, state.balance, arrays.base, [square, size], up, this.scalars.squaredNorm),
    ];
  };

  /** Ends the step at the trial. Returns the outflow through each link, scaled. */
  async commit(): Promise<Float64Array> {
    await this.period.workspace.run('commit', () => this.commitSteps());
    return readArray(this.workspace.backend, this.period.links.flows);
  }

  /** At the end of the last step that was committed. */
  readHead(): Promise<Float64Array> {
    return readArray(this.workspace.backend, this.arrays.old);
  }

  private balanceSteps(): Step[] {
    const { state, arrays, saturated } = this;
    return [
      verbs.storage(state, arrays.soil, arrays.oldWater, arrays.sources, this.rate),
      verbs.linkFlows(state, this.period.links),
      verbs.faceFlows(state, saturated.operator.faces, saturated.lowBits.faces),
    ];
  }

  private commitSteps(): Step[] {
    return [
      verbs.extendedCopy(this.arrays.old, this.state.head),
      verbs.extendedCopy(this.arrays.oldWater, this.state.water),
    ];
  }

  /** Rounds the balance into r, at a scale that suits f32, and returns its unscaled norm. */
  private async measure(): Promise<number> {
    const { one, exponent, squaredNorm } = this.scalars;
    for (let attempt = 1; ; attempt++) {
      this.workspace.backend.setScalar(exponent, this.exponent);
      const [square] = await this.period.workspace.run('measure', () => [
        verbs.extendedDifference(
          this.r,
          this.state.balance,
          this.arrays.zeros,
          [one, one],
          exponent,
          squaredNorm,
        ),
        verbs.record(squaredNorm),
      ]);
      const scaled = Math.sqrt(square);
      if (isWellScaled(scaled) || Number.isNaN(scaled) || attempt === 8) return scaled * 2 ** -this.exponent;
      const next = this.exponent - (scaled > 0 ? Math.round(Math.log2(scaled)) : -60);
      // A balance that is still zero at the smallest scale is exactly zero.
      if (Math.abs(next) > 300) return scaled * 2 ** -this.exponent;
      this.exponent = next;
    }
  }
}
