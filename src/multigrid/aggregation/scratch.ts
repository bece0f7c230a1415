/** Work arrays by name. Each level reuses those of the larger one before it, since fresh memory costs more than the work done in it. */
export class Scratch {
  private readonly buffers = new Map<string, ArrayBuffer>();

  /** It holds whatever its last user left. */
  ints(name: string, length: number): Int32Array {
    return new Int32Array(this.buffer(name, length), 0, length);
  }

  floats(name: string, length: number): Float32Array {
    return new Float32Array(this.buffer(name, length), 0, length);
  }

  private buffer(name: string, length: number): ArrayBuffer {
    const known = this.buffers.get(name);
    const buffer = known && known.byteLength >= 4 * length ? known : new ArrayBuffer(4 * length);
    this.buffers.set(name, buffer);
    return buffer;
  }
}
