import { bytesOf, type DeviceArray, type ElementType } from '../backend.js';
import { roundUp, type Layout } from '../layout.js';
import { Ranges } from '../ranges.js';
import { Monitor } from './monitor.js';

/** The values of `GPUBufferUsage`, which Node has no global for. */
export const BufferUsage = { MAP_READ: 1, COPY_SRC: 4, COPY_DST: 8, UNIFORM: 64, STORAGE: 128 } as const;
export const READ_WRITE = BufferUsage.STORAGE | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;

/** No device may ask for a coarser alignment of bindings. */
export const BINDING_ALIGNMENT = 256;

/** Up to this many cells, one workgroup passes over a grid in less time than a dispatch takes to start. */
const SMALL_GRID = 4400;
const ARENA_BYTES = 2 ** 19;

export interface GpuArray extends DeviceArray {
  readonly buffer: GPUBuffer;
  readonly offset: number;
  readonly size: number;
}

/** Owns a solver's buffers. The f32 arrays of small grids share the arena, where a batch can reach them all. */
export class Memory {
  readonly monitor: Monitor;
  readonly arena: GPUBuffer;
  bytes = 0;
  peakBytes = 0;
  private disposed = false;
  private readonly buffers = new Set<GPUBuffer>();
  private readonly arenaRanges = new Ranges(0, ARENA_BYTES);

  constructor(readonly device: GPUDevice) {
    this.monitor = new Monitor(device, () => this.bytes);
    this.arena = this.createBuffer('arena', ARENA_BYTES, READ_WRITE);
  }

  createBuffer(label: string, size: number, usage: number): GPUBuffer {
    if (this.disposed) throw new Error('A disposed solver cannot allocate.');
    const buffer = this.monitor.watch(() =>
      this.device.createBuffer({ label: `darcygrid ${label}`, size, usage }),
    );
    this.buffers.add(buffer);
    this.bytes += size;
    this.peakBytes = Math.max(this.peakBytes, this.bytes);
    return buffer;
  }

  destroyBuffer(buffer: GPUBuffer): void {
    if (!this.buffers.delete(buffer)) return;
    this.bytes -= buffer.size;
    buffer.destroy();
  }

  createArray(layout: Layout, type: ElementType, components: number): GpuArray {
    const shape = { layout, type, components };
    const size = bytesOf(shape);
    const small = type === 'f32' && layout.span <= SMALL_GRID;
    const offset = small ? this.arenaRanges.take(roundUp(size, BINDING_ALIGNMENT)) : undefined;
    if (offset === undefined)
      return { ...shape, size, offset: 0, buffer: this.createBuffer('array', size, READ_WRITE) };
    this.write(this.arena, offset, new Uint8Array(size));
    return { ...shape, size, offset, buffer: this.arena };
  }

  releaseArray({ buffer, offset }: GpuArray): void {
    if (buffer === this.arena) this.arenaRanges.release(offset);
    else this.destroyBuffer(buffer);
  }

  write(buffer: GPUBuffer, offset: number, data: ArrayBufferView<ArrayBuffer>): void {
    this.monitor.watch(() => this.device.queue.writeBuffer(buffer, offset, data));
  }

  /** Copies a range through `staging` to the host, after all that has been submitted. */
  async download(buffer: GPUBuffer, offset: number, size: number, staging: GPUBuffer): Promise<ArrayBuffer> {
    const mapped = this.monitor.watch(() => {
      const encoder = this.device.createCommandEncoder();
      encoder.copyBufferToBuffer(buffer, offset, staging, 0, size);
      this.device.queue.submit([encoder.finish()]);
      return staging.mapAsync(BufferUsage.MAP_READ, 0, size);
    });
    await this.monitor.settle(mapped);
    const bytes = staging.getMappedRange(0, size).slice(0);
    staging.unmap();
    return bytes;
  }

  dispose(): void {
    this.disposed = true;
    for (const buffer of this.buffers) this.destroyBuffer(buffer);
  }
}
