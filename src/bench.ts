/** `darcygrid/bench`: what `darcygrid bench` runs, for a page. */
export { benchmarkPage } from './bench/page.js';
export type { BenchmarkResult } from './bench/result.js';
export { runBenchmark, type BenchmarkOptions } from './bench/run.js';
