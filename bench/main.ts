import { Argument, Command, Option } from 'commander';
import { openBackend } from '../src/backend/open.js';
import { PRECISIONS, type Precision } from '../src/flow/options.js';
import { readGrid } from '../src/problem/grid.js';
import { readModel } from '../src/problem/model.js';
import { benchmarkKernels } from './kernels.js';
import { PROBLEMS } from './problems.js';
import { benchmarkSolves } from './solves.js';

const SUITES = ['kernels', 'solves'];

const command = new Command('npm run bench --')
  .addArgument(new Argument('[suites...]').choices(SUITES).default(SUITES))
  .addOption(new Option('--only <problems...>').choices(Object.keys(PROBLEMS)))
  .addOption(new Option('--precision <name>').choices(PRECISIONS))
  .option('--repeats <count>', 'solves of each problem (default: 5, or 1 on a software adapter)', Number)
  .parse();
const [suites] = command.processedArgs as [string[]];
const {
  only = Object.keys(PROBLEMS),
  precision,
  repeats,
} = command.opts<{ only?: string[]; precision?: Precision; repeats?: number }>();

const aquifer = PROBLEMS.aquifer();
const grid = readGrid(aquifer.grid);
const backend = await openBackend({}, grid);
console.log(`## ${backend.name}: ${backend.adapter}\n`);
if (backend.software) console.log('This is a software adapter. Its times say nothing of a GPU.\n');
if (suites.includes('kernels')) console.log(await benchmarkKernels(backend, readModel(aquifer, grid)));
backend.dispose();
if (suites.includes('solves')) {
  const problems = new Map(only.map((name) => [name, PROBLEMS[name]()]));
  console.log(await benchmarkSolves(problems, { precision }, repeats ?? (backend.software ? 1 : 5)));
}
