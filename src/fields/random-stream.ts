import { cosTurns, log } from './portable-math.js';

/** Seeded random numbers from a small counter-based chaotic generator, Doty-Humphrey's sfc32. */
export class RandomStream {
  private readonly state: Int32Array;

  /** @param seed Any safe integer. */
  constructor(seed: number) {
    this.state = Int32Array.of(0, seed, Math.floor(seed / 2 ** 32), 1);
    // Neighbouring seeds start one bit apart.
    for (let i = 0; i < 20; i++) this.uniform();
  }

  /** Strictly between 0 and 1. */
  uniform(): number {
    const { state } = this;
    const word = (state[0] + state[1] + state[3]++) | 0;
    state[0] = state[1] ^ (state[1] >>> 9);
    state[1] = state[2] + (state[2] << 3);
    state[2] = ((state[2] << 21) | (state[2] >>> 11)) + word;
    return ((word >>> 0) + 0.5) / 4294967296;
  }

  normal(): number {
    return Math.sqrt(-2 * log(this.uniform())) * cosTurns(this.uniform());
  }
}
