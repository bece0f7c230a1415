import { html, nothing, type TemplateResult } from 'lit-html';
import { centreOf, type Geometry } from '../geometry.js';
import type { Tools } from '../map/tools.js';
import { MAX_CELLS, METHODS, SIDES, type Point, type Scene } from '../scene.js';
import type { Workbench } from '../workbench.js';
import { benchmarkRows } from './benchmark.js';
import { axesRow, button, choice, numberInput, numberRow, POSITIVE, row, section } from './controls.js';
import { importedRock } from './imported.js';

export function settingsPanel(workbench: Workbench, tools: Tools): TemplateResult {
  const { scene, files } = workbench;
  return html`${files ? section('File', importedRock(workbench, files)) : nothing}
  ${scene.imported ? nothing : section('Rock', rock(workbench))}
  ${section('Boundaries', boundaries(workbench))} ${section('Wells', wells(workbench, tools))}
  ${scene.inTime ? section('Soil and time', soil(workbench, scene.inTime)) : nothing}
  ${section('Grid', grid(workbench))} ${section('Solver', solver(workbench))}
  ${section('Benchmark', benchmarkRows(workbench), false)}`;
}

function rock(workbench: Workbench): unknown[] {
  const { rock: now } = workbench.scene;
  const set =
    <Key extends keyof typeof now>(key: Key) =>
    (value: (typeof now)[Key]) =>
      workbench.edit({ rock: { ...now, [key]: value } });
  return [
    row(
      'Covariance',
      choice(
        'Covariance',
        now.covariance,
        { powerLaw: 'Power law', exponential: 'Exponential', gaussian: 'Gaussian' },
        set('covariance'),
      ),
    ),
    numberRow('Geometric mean', now.geometricMean, set('geometricMean'), POSITIVE),
    numberRow('σ of ln K', now.sigma, set('sigma'), { min: 0, max: 8 }),
    axesRow('Correlation', now.correlationLength, set('correlationLength'), POSITIVE),
    numberRow('Rotation (°)', now.rotation, set('rotation')),
    row(
      'Seed',
      numberInput('Seed', now.seed, set('seed'), { min: 0, step: 1 }),
      button('Next', () => set('seed')(now.seed + 1)),
    ),
  ];
}

function boundaries(workbench: Workbench): unknown[] {
  const { scene } = workbench;
  const names = { xMin: 'Low x', xMax: 'High x', yMin: 'Low y', yMax: 'High y', zMin: 'Bottom', zMax: 'Top' };
  return SIDES.filter(
    (side, index) =>
      (scene.cells[index >> 1] ?? 1) > 1 ||
      side === 'zMax' ||
      (scene.boundaries[side]?.kind ?? 'closed') !== 'closed',
  ).map((side) => {
    const now = scene.boundaries[side] ?? { kind: 'closed', value: 0 };
    const set = (changes: Partial<typeof now>): void =>
      workbench.edit({ boundaries: { ...scene.boundaries, [side]: { ...now, ...changes } } });
    const fromFile = workbench.files?.summary?.scene.boundaries?.[side]?.kind === 'file';
    return row(
      names[side],
      choice(
        `Kind at ${side}`,
        now.kind,
        { closed: 'Closed', head: 'Head', flux: 'Inflow', ...(fromFile && { file: 'As in file' }) },
        (kind) => set({ kind }),
      ),
      now.kind === 'head' || now.kind === 'flux'
        ? numberInput(`Value at ${side}`, now.value, (value) => set({ value }))
        : nothing,
    );
  });
}

function wells(workbench: Workbench, tools: Tools): unknown[] {
  const { wells: all, cells } = workbench.scene;
  const geometry = workbench.outcome?.geometry;
  const middle = (of: Geometry): Point => of.cells.map((n, axis) => centreOf(of, axis, n >> 1)) as Point;
  const rows = all.slice(0, 30).map((well, index) => {
    const set = (changes: Partial<typeof well>): void =>
      workbench.edit({ wells: all.with(index, { ...well, ...changes }) });
    const place = well.position
      .slice(0, cells.length)
      .map((value) => Number(value.toPrecision(Math.abs(value) < 1e4 ? 4 : 7)));
    return [
      axesRow(`Well ${index + 1}`, place, (values) =>
        set({ position: [...values, well.position[2]].slice(0, 3) as Point }),
      ),
      row(
        'Rate (− pumps)',
        numberInput(`Rate of well ${index + 1}`, well.rate, (rate) => set({ rate })),
        button('Remove', () => workbench.edit({ wells: all.toSpliced(index, 1) })),
      ),
    ];
  });
  return [
    rows,
    all.length > 30 ? html`<p class="faint">and ${all.length - 30} more</p>` : nothing,
    button('Add a well', () => geometry && tools.addWell(middle(geometry)), !geometry),
  ];
}

function soil(workbench: Workbench, now: NonNullable<Scene['inTime']>): unknown[] {
  const set = (changes: Partial<typeof now>): void => {
    workbench.scene = { ...workbench.scene, inTime: { ...now, ...changes } };
    workbench.restart();
  };
  const curve = (title: string, key: keyof typeof now.soil, min: number, max?: number): unknown =>
    numberRow(title, now.soil[key], (value) => set({ soil: { ...now.soil, [key]: value } }), { min, max });
  return [
    curve('Porosity', 'porosity', 0.01, 1),
    curve('α', 'alpha', 1e-6),
    curve('n', 'n', 1.01, 100),
    curve('Residual S', 'residualSaturation', 0, 0.99),
    numberRow('Initial head', now.initialHead, (initialHead) => set({ initialHead })),
    numberRow('End time', now.end, (end) => set({ end }), POSITIVE),
  ];
}

function grid(workbench: Workbench): unknown[] {
  const { cells, size, imported } = workbench.scene;
  const setCells = (next: number[]): void =>
    next.reduce((a, b) => a * b) > MAX_CELLS
      ? workbench.set({
          error: `${next.join(' × ')} is more than the workbench's ${MAX_CELLS.toLocaleString('en')} cells. The command line takes more.`,
        })
      : workbench.edit({ cells: next });
  return [
    axesRow('Cells', cells, setCells, { min: 1, step: 1, disabled: imported !== undefined }),
    axesRow('Size', size, (next) => workbench.edit({ size: next }), {
      ...POSITIVE,
      disabled: imported?.hasGrid,
    }),
  ];
}

function solver(workbench: Workbench): unknown[] {
  const { method, tolerance, inTime, imported } = workbench.scene;
  const isSteady = !(inTime ?? imported?.inTime);
  const methods = Object.fromEntries(
    (isSteady ? METHODS : ['auto', 'mgcg', 'aggregation', 'smgcg']).map((name) => [name, name]),
  );
  const setBackend = (backend: Workbench['backend']): void => {
    workbench.backend = backend;
    workbench.restart();
  };
  return [
    row(
      'Method',
      choice('Method', method, methods, (next) => workbench.edit({ method: next })),
    ),
    isSteady
      ? numberRow('Tolerance', tolerance, (next) => workbench.edit({ tolerance: next }), {
          min: 1e-15,
          max: 0.1,
        })
      : nothing,
    row(
      'Run on',
      choice(
        'Run on',
        workbench.backend,
        { auto: 'The best there is', webgpu: 'WebGPU', cpu: 'CPU' },
        setBackend,
      ),
    ),
  ];
}
