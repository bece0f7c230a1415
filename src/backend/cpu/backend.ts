import { platform } from '../../platform.js';
import type { Domain } from '../../problem/domain.js';
import { AXES, cellCount, type Shape } from '../../problem/grid.js';
import type { HostField, SparseField } from '../../problem/sparse.js';
import type { Samples } from '../../problem/samples.js';
import {
  BOTH,
  bytesOf,
  FROM_ZERO,
  type Colours,
  type Backend,
  type DeviceArray,
  type ElementType,
  type Operator,
} from '../backend.js';
import type { Program, Scalar, Step, Usage } from '../backend.js';
import { createLayout, roundUp, type Layout } from '../layout.js';
import { ScalarTable } from '../scalars.js';
import { Address, MAX_THREADS } from './abi.js';
import { MAX_BYTES, requireWithinAddressSpace } from './capacity.js';
import { Heap } from './heap.js';
import { CpuProgram } from './program.js';
import type { Task } from './tasks.js';
import { canShareMemory } from './kernels.js';
import { PAGE_BYTES, Team } from './team.js';

interface CpuArray extends DeviceArray {
  /** Of the first slot. Zeros lie before it. */
  readonly address: number;
  readonly allocation: number;
}

/** A thread earns its start and its barriers with about this many cells. */
const CELLS_PER_THREAD = 16000;
/** The kernels are bound by memory, which more threads than this seldom reach faster. */
const DEFAULT_MAX_THREADS = 8;

export async function openCpuBackend(cells: Shape, wanted: number | undefined): Promise<Backend> {
  requireWithinAddressSpace(cells);
  const count = cellCount(cells);
  const useful = Math.min(platform.cores(), DEFAULT_MAX_THREADS, Math.ceil(count / CELLS_PER_THREAD));
  const threads = canShareMemory() ? Math.min(wanted ?? useful, MAX_THREADS) : 1;
  // A generous ceiling, not the whole 4 GiB, which phones refuse to reserve.
  const maxBytes = Math.min(MAX_BYTES, 2 ** 26 + 2500 * count);
  return new CpuBackend(await Team.start(threads, Math.ceil(maxBytes / PAGE_BYTES)), cells);
}

class CpuBackend implements Backend {
  readonly name = 'cpu';
  readonly software = false;
  readonly compileSeconds = 0;
  readonly adapter: string;
  private readonly threads: number;
  private readonly heap: Heap;
  private readonly scalars = new ScalarTable();
  /** Room for one field of f64 in the user's order, on its way in or out. */
  private staging = { address: 0, count: 0 };

  /** Holds residuals of any level on their way to the next. */
  private readonly scratch: CpuArray;

  constructor(team: Team, cells: Shape) {
    this.threads = team.size;
    this.adapter = `WebAssembly SIMD, ${team.size} thread${team.size > 1 ? 's' : ''}`;
    this.heap = new Heap(team);
    this.stagingFor(cellCount(cells));
    this.scratch = this.createArray(this.layout(cells));
  }

  layout(cells: Shape): Layout {
    return createLayout(cells, (count, reach) => roundUp(count + reach + 16, 16));
  }

  createArray(layout: Layout, type: ElementType = 'f32', components = 1): CpuArray {
    const shape = { layout, type, components };
    const padding = roundUp(layout.black - (layout.span >> 1), 16) * (type === 'f64' ? 8 : 4);
    const allocation = this.heap.allocate(padding + bytesOf(shape));
    return { ...shape, allocation, address: allocation + padding };
  }

  fieldOf(array: CpuArray, index: number): CpuArray {
    return { ...array, components: 1, address: addressOf(array, index) };
  }

  releaseArray({ allocation }: CpuArray): void {
    this.heap.release(allocation);
  }

  createScalar(): Scalar {
    return this.scalars.take();
  }

  releaseScalar(scalar: Scalar): void {
    this.scalars.release(scalar);
  }

  discretise({ medium, free, links }: Domain, operator: Operator, lowBits?: Operator): Promise<void> {
    const { layout: grid } = operator.leak;
    const { conductivity, scale: factor } = medium;
    const widths = medium.grid.widths.map((list) => this.place(list));
    const axes = AXES.slice(0, grid.axes);
    for (const data of new Set(axes.map((axis) => conductivity[axis].data))) {
      const sharing = axes.filter((axis) => conductivity[axis].data === data);
      this.heap.write(this.staging.address, inFreeCells(conductivity[sharing[0]], free, medium.grid.count));
      this.submit(
        sharing.map((axis) => {
          const addresses = [
            addressOf(operator.faces, axis),
            addressOf(lowBits?.faces, axis),
            this.staging.address,
            ...widths,
          ];
          return { kernel: 'transmissibility', grid, axis, factor, addresses };
        }),
      );
    }
    for (const address of widths) this.heap.release(address);
    this.writeSparse(
      operator.leak,
      lowBits?.leak,
      { cells: links.cells, values: links.conductances },
      factor,
    );
    return Promise.resolve();
  }

  write(array: DeviceArray, values: HostField, factor = 1): void {
    if (typeof values === 'number')
      return this.submit([{ ...this.transfer('fill', array, 0), factor: factor * values }]);
    if ('cells' in values) return this.writeSparse(array, undefined, values, factor);
    const count = cellCount(array.layout.cells);
    for (let field = 0; field < array.components; field++) {
      this.heap.write(this.stagingFor(count), values.subarray(field * count, (field + 1) * count));
      this.submit([{ ...this.transfer('scatter', array, field), factor }]);
    }
  }

  writeSlots(array: DeviceArray, data: ArrayBufferView): void {
    this.heap.write(addressOf(array), data);
  }

  setScalar(scalar: Scalar, value: number): void {
    this.heap.write(Address.scalars + 4 * scalar, Float32Array.of(value));
  }

  async read(array: DeviceArray): Promise<Float64Array> {
    const count = cellCount(array.layout.cells);
    const readField = async (field: number): Promise<Float64Array> => {
      const staging = this.stagingFor(count);
      this.submit([this.transfer('gather', array, field)]);
      return new Float64Array(await this.heap.enqueue((team) => team.read(staging, 8 * count)));
    };
    if (array.components === 1) return readField(0);
    const values = new Float64Array(array.components * count);
    for (let field = 0; field < array.components; field++) values.set(await readField(field), field * count);
    return values;
  }

  compile(steps: readonly Step[]): Promise<Program> {
    return Promise.resolve(
      new CpuProgram(
        this.heap,
        steps.flatMap((step) => this.tasksOf(step)),
      ),
    );
  }

  usage(): Usage {
    return { cpu: { threads: this.threads, peakBytes: this.heap.peakBytes } };
  }

  resetUsage(): void {
    // It has only a peak, which stands.
  }

  dispose(): void {
    this.heap.dispose();
  }

  private tasksOf({ kernel, arrays, ...step }: Step): Task[] {
    const addresses = Object.values(arrays).map((array) => addressOf(array));
    if (kernel !== 'restrictResidual') return [{ ...step, kernel, addresses }];
    // Here it pays to store each residual, in a group, and not to compute it for both its coarse cells.
    const [faces, leak, x, b, coarse] = addresses;
    const { mode = BOTH, other: grid } = step;
    const [colours, r] = [(mode & 3) as Colours, addressOf(this.scratch)];
    return [
      { kernel: 'residual', grid, colours, mode: mode & FROM_ZERO, addresses: [faces, leak, x, b, r] },
      { ...step, kernel: 'restrict', colours, addresses: [faces, leak, r, coarse] },
    ];
  }

  /** Here a cell may be listed more than once. */
  private writeSparse(
    array: DeviceArray,
    lowBits: DeviceArray | undefined,
    field: SparseField,
    factor: number,
  ): void {
    const lists = [this.place(field.cells), this.place(field.values)];
    const addresses = [addressOf(array), addressOf(lowBits), ...lists];
    this.submit([
      ...[array, lowBits].flatMap((part) => (part ? [{ ...this.transfer('fill', part, 0), factor: 0 }] : [])),
      { ...this.transfer('addSparse', array, 0), factor, items: field.cells.length, addresses },
    ]);
    for (const address of lists) this.heap.release(address);
  }

  /** A list can be longer than a small grid. */
  private stagingFor(count: number): number {
    if (count > this.staging.count) {
      this.heap.release(this.staging.address);
      this.staging = { address: this.heap.allocate(8 * count, false), count };
    }
    return this.staging.address;
  }

  private place(list: ArrayBufferView): number {
    const address = this.heap.allocate(list.byteLength, false);
    this.heap.write(address, list);
    return address;
  }

  private transfer(kernel: Task['kernel'], array: DeviceArray, field: number): Task {
    return {
      kernel,
      grid: array.layout,
      mode: array.type === 'f64' ? 8 : 4,
      addresses: [addressOf(array, field), this.staging.address],
    };
  }

  /** Queues tasks to run once. Their memory can go at once, since whatever reuses it queues behind them. */
  private submit(tasks: readonly Task[]): void {
    const program = new CpuProgram(this.heap, tasks);
    void program.run();
    program.release();
  }
}

/** The address of one field of an array, or 0 for none. */
function addressOf(array: DeviceArray | undefined, field = 0): number {
  return array ? (array as CpuArray).address + (field * bytesOf(array)) / array.components : 0;
}

function inFreeCells({ data, step }: Samples, free: Uint8Array | undefined, count: number): Float64Array {
  if (!free && step === 1 && data instanceof Float64Array) return data;
  const values = step === 0 ? new Float64Array(count).fill(data[0]) : new Float64Array(data);
  if (free) for (let cell = 0; cell < count; cell++) if (!free[cell]) values[cell] = 0;
  return values;
}
