import type { Seconds } from './report.js';

type Phase = 'start' | 'setup' | 'solve';

/** Adds up the time of each phase, and books waits for the compiler apart from it. */
export class Stopwatch {
  compileSeconds: () => number = () => 0;
  private seconds = { start: 0, compile: 0, setup: 0, solve: 0 };

  async time<T>(phase: Phase, work: () => T | Promise<T>): Promise<T> {
    const [started, compiledBefore] = [performance.now(), this.compileSeconds()];
    try {
      return await work();
    } finally {
      const compiling = this.compileSeconds() - compiledBefore;
      this.seconds.compile += compiling;
      this.seconds[phase] += (performance.now() - started) / 1000 - compiling;
    }
  }

  read(): Seconds {
    const { start, compile, setup, solve } = this.seconds;
    return { start, compile, setup, solve, total: start + compile + setup + solve };
  }

  reset(): void {
    this.seconds = { start: 0, compile: 0, setup: 0, solve: 0 };
  }
}
