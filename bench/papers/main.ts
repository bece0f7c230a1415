import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { SolverOptions } from '../../src/node.js';
import { ashbyFalgout } from './ashby-falgout.js';
import { jonesWoodward } from './jones-woodward.js';
import { lacknerMenikoff } from './lackner-menikoff.js';

export const PAPERS: Readonly<
  Record<string, (options: SolverOptions, largest: number) => Promise<Record<string, string>>>
> = {
  'lackner-menikoff': lacknerMenikoff,
  'ashby-falgout': ashbyFalgout,
  'jones-woodward': jonesWoodward,
};

const PAGE = 'docs/papers.md';
const FIGURES = 'docs/figures';

/** Redraws the page's figures, and replaces each table that follows a comment with its name. */
function publish(parts: Record<string, string>): void {
  let page = readFileSync(PAGE, 'utf8');
  mkdirSync(FIGURES, { recursive: true });
  for (const [name, content] of Object.entries(parts)) {
    if (name.endsWith('.svg')) writeFileSync(`${FIGURES}/${name}`, content);
    else
      page = page.replace(
        new RegExp(`(<!-- ${name} -->\\n\\n)(\\|.*\\n)*`),
        (_, marker: string) => marker + content,
      );
  }
  writeFileSync(PAGE, page);
}

export async function regeneratePapers(
  options: SolverOptions,
  papers: readonly string[],
  largest: number,
): Promise<string> {
  for (const paper of papers) publish(await PAPERS[paper](options, largest));
  return `Wrote ${PAGE} and ${FIGURES}.`;
}
