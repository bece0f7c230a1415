import { Argument, Command, Option } from 'commander';
import { openBackend } from '../src/backend/open.js';
import { PRECISIONS, type Precision } from '../src/flow/options.js';
import { readGrid } from '../src/problem/grid.js';
import { readModel } from '../src/problem/model.js';
import { benchmarkAgainstHypre } from './hypre.js';
import { benchmarkKernels } from './kernels.js';
import { PAPERS, regeneratePapers } from './papers/main.js';
import { PROBLEMS } from './problems.js';
import { benchmarkSolves } from './solves.js';

const SUITES = ['kernels', 'solves', 'hypre'];
const BACKENDS = ['cpu', 'webgpu'] as const;

interface Flags {
  backend?: (typeof BACKENDS)[number];
  only?: string[];
  precision?: Precision;
  repeats?: number;
  paper?: string[];
  largest: number;
}

const command = new Command('npm run bench --')
  .addArgument(new Argument('[suites...]').choices([...SUITES, 'papers']).default(SUITES))
  .addOption(new Option('--backend <name>', 'by default both').choices(BACKENDS))
  .addOption(
    new Option('--only <problems...>', 'kernels are timed on the first').choices(Object.keys(PROBLEMS)),
  )
  .addOption(new Option('--precision <name>').choices(PRECISIONS))
  .option('--repeats <count>', 'solves of each problem (default: 5, or 1 on a software adapter)', Number)
  .addOption(new Option('--paper <names...>', 'by default all').choices(Object.keys(PAPERS)))
  .option('--largest <cells>', "the longest side in Ashby and Falgout's tables", Number, 257)
  .parse();
const [suites] = command.processedArgs as [string[]];
const { only = Object.keys(PROBLEMS), precision, repeats, largest, ...flags } = command.opts<Flags>();
const problems = new Map((suites.join() === 'papers' ? [] : only).map((name) => [name, PROBLEMS[name]()]));

if (suites.includes('kernels') || suites.includes('solves')) {
  const [first] = problems.values();
  const grid = readGrid(first.grid);
  for (const name of flags.backend ? [flags.backend] : BACKENDS) {
    const { backend } = await openBackend({ backend: name }, grid);
    console.log(`## ${name}: ${backend.adapter}\n`);
    if (backend.software) console.log('This is a software adapter. Its times say nothing of a GPU.\n');
    if (suites.includes('kernels')) console.log(await benchmarkKernels(backend, readModel(first, grid)));
    backend.dispose();
    if (suites.includes('solves')) {
      console.log(
        await benchmarkSolves(problems, { backend: name, precision }, repeats ?? (backend.software ? 1 : 5)),
      );
    }
  }
}
if (suites.includes('hypre'))
  console.log(`## Beside hypre\n\n${benchmarkAgainstHypre(problems, repeats ?? 5)}`);
if (suites.includes('papers'))
  console.log(
    await regeneratePapers({ backend: flags.backend ?? 'cpu' }, flags.paper ?? Object.keys(PAPERS), largest),
  );
