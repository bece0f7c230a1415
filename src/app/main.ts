import { randomField, solve, type Report } from '../index.js';
import { drawMap } from './draw.js';

const GRID = { cells: [240, 120], spacing: [1, 1] };

const form = document.querySelector('#controls') as HTMLFormElement;
const canvas = document.querySelector('#map') as HTMLCanvasElement;
const status = document.querySelector('#status') as HTMLElement;
let current: AbortController | undefined;

function describe(report: Report): string {
  const adapter = report.adapter + (report.softwareAdapter ? ', a software adapter' : '');
  return [
    `${report.converged ? 'Converged' : 'Stopped'} after ${report.iterations} iterations`,
    `at a residual of ${report.relativeResidual.toExponential(1)},`,
    `in ${(report.seconds.setup + report.seconds.solve).toFixed(2)} s on ${adapter}.`,
    `The flow is ${report.budget.inflow.toPrecision(6)}.`,
    ...report.warnings,
  ].join(' ');
}

async function run(): Promise<void> {
  current?.abort();
  const { signal } = (current = new AbortController());
  const entries = new FormData(form);
  const [sigma, seed] = [Number(entries.get('sigma')), Number(entries.get('seed'))];
  status.textContent = 'Solving…';
  try {
    const conductivity = randomField(GRID, { sigma, seed, correlationLength: [16, 6], rotation: 15 });
    const boundaries = { xMin: { head: 1 }, xMax: { head: 0 } };
    const { head, report } = await solve({ grid: GRID, conductivity, boundaries }, { signal });
    signal.throwIfAborted();
    drawMap(canvas, GRID.cells, conductivity, 2.5 * sigma || 1, head);
    status.textContent = describe(report);
  } catch (error) {
    if (!signal.aborted) status.textContent = error instanceof Error ? error.message : String(error);
  }
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  void run();
});
void run();
