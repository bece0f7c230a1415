/** Where the heads live, and how their true residual is found. */
import type { Backend, DeviceArray, Program, Scalar } from '../backend/backend.js';
import { accumulate, record } from '../backend/verbs.js';
import type { Workspace } from '../backend/workspace.js';
import type { Iteration } from '../krylov/iteration.js';
import type { Refiner } from '../krylov/refinement.js';
import type { Domain } from '../problem/domain.js';
import { forEachRowOfFaces } from '../problem/faces.js';
import { toDense, type HostField } from '../problem/sparse.js';
import { norm } from '../problem/samples.js';
import type { ExtendedResidual } from './fine-matrix.js';

/** The system A·head = rhs. Residuals carry the medium's scale, as the operator does. */
export interface HeadStore extends Refiner {
  setSystem(domain: Domain, rhs: HostField): void;
  setHead(head: HostField): void;
  readHead(): Promise<Float64Array>;
}

/** Double precision: the matrix, the right-hand side and the heads stay on the device with all 53 bits. */
export class DeviceHeads implements HeadStore {
  readonly legReduction = 1e-3;
  readonly maxLegs = Infinity;
  readonly margin = 0.95;
  private readonly head: DeviceArray;
  private readonly rhs: DeviceArray;
  private readonly exponent: Scalar;
  private programs: { correct: Program; residual: Program } | undefined;
  private readonly backend: Backend;

  constructor(
    private readonly workspace: Workspace,
    private readonly residual: ExtendedResidual,
    private readonly iteration: Iteration,
  ) {
    this.backend = workspace.backend;
    this.head = workspace.array(iteration.x.layout, 'f64');
    this.rhs = workspace.array(iteration.x.layout, 'f64');
    this.exponent = workspace.scalar();
  }

  setSystem(domain: Domain, rhs: HostField): void {
    this.backend.write(this.rhs, rhs, domain.medium.scale);
  }

  setHead(head: HostField): void {
    this.backend.write(this.head, head);
  }

  readHead(): Promise<Float64Array> {
    return this.backend.read(this.head);
  }

  async correct(exponent: number): Promise<void> {
    await this.run('correct', exponent);
  }

  async replaceResidual(exponent: number): Promise<number> {
    const [square] = await this.run('residual', exponent);
    return Math.sqrt(square);
  }

  private async run(program: 'correct' | 'residual', exponent: number): Promise<Float32Array> {
    const { x, r, squaredNorm } = this.iteration;
    this.programs ??= {
      correct: await this.workspace.compile([accumulate(this.head, x, this.exponent)]),
      residual: await this.workspace.compile([
        this.residual(this.head, this.rhs, r, this.exponent, squaredNorm),
        record(squaredNorm),
      ]),
    };
    this.backend.setScalar(this.exponent, exponent);
    return this.programs[program].run();
  }
}

/**
 * Single precision: the device holds only f32 and finds one correction. The host adds it to the heads,
 * and works out their true residual in f64, so the report is as trustworthy as in double precision.
 */
export class HostHeads implements HeadStore {
  readonly legReduction = 1e-7;
  readonly maxLegs = 1;
  readonly margin = 0.5;
  private rhs: Float64Array = new Float64Array();
  private head: Float64Array = new Float64Array();
  private domain!: Domain;

  constructor(
    private readonly backend: Backend,
    private readonly iteration: Iteration,
  ) {}

  setSystem(domain: Domain, rhs: HostField): void {
    this.domain = domain;
    this.rhs = toDense(rhs, domain.medium.grid.count);
  }

  setHead(head: HostField): void {
    this.head = toDense(head, this.rhs.length).slice();
  }

  readHead(): Promise<Float64Array> {
    return Promise.resolve(this.head.slice());
  }

  /** There is no next leg, so x can stay as it is. */
  async correct(exponent: number): Promise<void> {
    const correction = await this.backend.read(this.iteration.x);
    const factor = 2 ** exponent;
    for (let cell = 0; cell < correction.length; cell++) this.head[cell] += factor * correction[cell];
  }

  replaceResidual(exponent: number): Promise<number> {
    const residual = residualOf(this.domain, this.rhs, this.head);
    const factor = this.domain.medium.scale * 2 ** exponent;
    this.backend.write(this.iteration.r, residual, factor);
    return Promise.resolve(factor * norm(residual));
  }
}

function residualOf(domain: Domain, rhs: Float64Array, head: Float64Array): Float64Array {
  const residual = rhs.slice();
  const { cells, conductances } = domain.links;
  cells.forEach((cell, link) => (residual[cell] -= conductances[link] * head[cell]));
  forEachRowOfFaces(domain, (transmissibilities, axis, start) => {
    const stride = domain.medium.grid.strides[axis];
    for (let i = 0, cell = start; i < transmissibilities.length; i++, cell++) {
      const flow = transmissibilities[i] * (head[cell] - head[cell + stride]);
      residual[cell] -= flow;
      residual[cell + stride] += flow;
    }
  });
  return residual;
}
