import { DarcygridError } from '../../errors.js';
import type { Shape } from '../../problem/grid.js';
import { openHost, type HostBackend } from '../host.js';

/** The CPU backend that a GPU borrows. Most solvers need it once. One that needs it again keeps it, and spares its start. */
export class HostLease {
  private host: HostBackend | undefined;
  private uses = 0;
  private ended = false;

  constructor(private readonly cells: Shape) {}

  async use<Result>(work: (host: HostBackend) => Promise<Result>): Promise<Result> {
    let keeps = false;
    try {
      this.host ??= await openHost(this.cells);
      if (this.ended) throw new DarcygridError('The solver has been disposed.');
      const result = await work(this.host);
      keeps = ++this.uses > 1;
      return result;
    } finally {
      if (!keeps) this.giveBack();
    }
  }

  end(): void {
    this.ended = true;
    this.giveBack();
  }

  private giveBack(): void {
    this.host?.dispose();
    this.host = undefined;
  }
}
