import { Command, CommanderError, InvalidArgumentError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { DarcygridError, InputError, messageOf } from '../errors.js';
import { BACKENDS } from '../backend/backend.js';
import { PRECISIONS } from '../flow/options.js';
import { readJson } from '../io/json.js';
import { METHOD_NAMES } from '../methods/schema.js';
import { infoCommand } from './info.js';
import { solveCommand, type SolveFlags } from './solve.js';

const EXIT = { ok: 0, failed: 1, badInput: 2, notConverged: 3 } as const;

const SOLVE_HELP = `
Flags override the file's "solver" block. A problem file looks like this:

  {
    "grid": { "cells": [60, 40, 10], "spacing": [20, 20, 2] },
    "conductivity": "k.npy",
    "boundaries": { "xMin": { "head": 52 }, "xMax": { "head": 48 } },
    "wells": [{ "cell": [30, 20, 5], "rate": -25 }]
  }

A field is a number or a .npy file of shape (nz, ny, nx), with z up.

Exit status: 0 converged, 2 bad input or usage, 3 not converged (results are
still written), 1 anything else.`;

function parseNumber(text: string): number {
  if (text.trim() === '' || Number.isNaN(Number(text)))
    throw new InvalidArgumentError('It must be a number.');
  return Number(text);
}

function parseMethod(text: string): unknown {
  return text.trimStart().startsWith('{') ? readJson(new TextEncoder().encode(text), '--method') : text;
}

async function main(): Promise<number> {
  let status: number = EXIT.ok;
  const program = new Command('darcygrid')
    .description('Groundwater flow on large 2-D and 3-D grids.')
    .version(manifest.version)
    .showHelpAfterError('Add --help for usage.')
    .exitOverride();
  program
    .command('solve')
    .description('solve a problem file, and write head.npy and report.json')
    .argument('<problem>', 'the problem file (JSON)')
    .requiredOption('-o, --out <folder>', 'where the results go')
    .option('--backend <name>', `${BACKENDS.join(', ')} (default: auto)`)
    .option('--threads <count>', 'for the CPU backend (default: the cores, up to 8)', parseNumber)
    .option('--method <name>', `${METHOD_NAMES.join(', ')}, or parts as JSON (default: auto)`, parseMethod)
    .option('--precision <name>', `${PRECISIONS.join(', ')} (default: double)`)
    .option('--tolerance <number>', 'the relative residual to reach (default: 1e-9)', parseNumber)
    .option(
      '--max-iterations <count>',
      'when to give up (default: 1000; 50000 with no coarse levels)',
      parseNumber,
    )
    .option(
      '--nonlinear-tolerance <volume>',
      'runs in time: the residual to reach in each step (default: 1e-6)',
      parseNumber,
    )
    .option('--resume', 'runs in time: go on from the checkpoint in the folder, if there is one')
    .option(
      '--checkpoint-seconds <number>',
      'runs in time: the least time between checkpoints',
      parseNumber,
      60,
    )
    .option('--json', 'print the report instead of a summary')
    .addHelpText('after', SOLVE_HELP)
    .action(async (path: string, flags: SolveFlags) => {
      if (!(await solveCommand(path, flags))) status = EXIT.notConverged;
    });
  program
    .command('info')
    .description('show the adapter and its limits')
    .option('--json', 'print them as JSON')
    .action(infoCommand);
  await program.parseAsync();
  return status;
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  const expected = error instanceof DarcygridError || !(error instanceof Error) || 'syscall' in error;
  process.stderr.write(`Error: ${expected ? messageOf(error) : error.stack}\n`);
  return error instanceof InputError ? EXIT.badInput : EXIT.failed;
}

/** Returns the exit status. */
export function runProgram(): Promise<number> {
  return main().catch(report);
}
