/** Reads a deck, with all that it includes, into a list of what it does to which array. */
import { InputError, messageOf } from '../../errors.js';
import { formatBytes } from '../../format.js';
import { faultAt, quoted, type Reading } from '../dataset.js';
import { decodeText, MAX_TEXT_BYTES } from '../text/decode.js';
import { NumberList, parseNumber, splitRepeat } from '../text/numbers.js';
import { DeckLines, forEachWord, hasDecimalComma } from './records.js';

const MAX_INCLUDE_DEPTH = 16;
const MAX_INCLUDES = 1000;
const MAX_OPERATIONS = 100_000;

const EDITS = ['EQUALS', 'ADD', 'MULTIPLY', 'MINVALUE', 'MAXVALUE', 'COPY'] as const;
/** Edits that are not carried out, with the item that names the array they change. */
const OTHER_EDITS: Readonly<Partial<Record<string, number>>> = {
  EQUALREG: 0,
  ADDREG: 0,
  MULTIREG: 0,
  OPERATE: 0,
  OPERATER: 0,
  COPYBOX: 0,
  COPYREG: 1,
};
/** Blocks that say nothing of the main grid, and the keywords that end them. */
const BLOCKS: Readonly<Partial<Record<string, string>>> = {
  SKIP: 'ENDSKIP',
  SKIP300: 'ENDSKIP',
  CARFIN: 'ENDFIN',
  RADFIN: 'ENDFIN',
  REFINE: 'ENDFIN',
};
const KEYWORD = /^[\s"]*([A-Z][\w+-]*?)(?=--|$|[\s,;"])[\s,;"]*/i;

/** First and last index along I, J and K, from 1. Undefined stands for the end of the grid. */
export type Box = readonly (number | undefined)[];

type Action =
  | { readonly kind: 'values'; readonly runs: Float64Array; readonly count: number }
  | { readonly kind: 'COPY'; readonly source: string }
  | { readonly kind: Exclude<(typeof EDITS)[number], 'COPY'>; readonly value: number }
  // It is reported only if the array is asked for.
  | { readonly kind: 'fault'; readonly reason: string };

export type Operation = Action & {
  readonly target: string;
  readonly file: string;
  readonly line: number;
  readonly box: Box;
};

export class Deck {
  cells: number[] | undefined;
  readonly operations: Operation[] = [];
  readonly missingFiles: string[] = [];
  private readonly aliases = new Map<string, string>();
  private box: Box = [];
  private includes = 0;
  private bytesRead = 0;
  private ended = false;

  constructor(private readonly reading: Reading) {}

  async read(lines: DeckLines, depth = 0): Promise<this> {
    for (let line; !this.ended && (line = lines.next()) !== undefined;) {
      const found = KEYWORD.exec(line);
      if (!found) continue;
      const [keyword, rest] = [found[1].toUpperCase(), line.slice(found[0].length)];
      // Other words at the start of a line belong to the records of keywords that do not concern us.
      if (!/^($|--|[-+.\d])/.test(rest) && !['INCLUDE', 'TITLE', ...EDITS].includes(keyword)) continue;
      if (rest && !rest.startsWith('--')) lines.putBack(rest);
      if (keyword === 'INCLUDE') await this.include(lines, depth);
      else this.readKeyword(keyword, lines);
    }
    return this;
  }

  private readKeyword(keyword: string, lines: DeckLines): void {
    const [edit, closing] = [EDITS.find((name) => name === keyword), BLOCKS[keyword]];
    const targetItem = OTHER_EDITS[keyword];
    if (['END', 'SUMMARY', 'SCHEDULE'].includes(keyword)) this.ended = true;
    else if (keyword === 'TITLE') lines.next();
    else if (keyword.startsWith('RPT')) lines.record();
    else if (['DIMENS', 'SPECGRID'].includes(keyword)) this.cells = this.integers(keyword, lines, 3);
    else if (keyword === 'BOX') this.box = this.integers(keyword, lines, 6);
    else if (['ENDBOX', 'EDIT', 'PROPS', 'REGIONS', 'SOLUTION'].includes(keyword)) this.box = [];
    else if (keyword === 'PATHS')
      for (const [alias, path] of records(keyword, lines)) this.aliases.set(alias, path);
    else if (edit) this.readEdits(edit, lines);
    else if (closing) {
      if (closing === 'ENDFIN')
        this.reading.warn(`${lines.file}, line ${lines.number}: the local refinement is left out.`);
      for (
        let line;
        (line = lines.next()) !== undefined && KEYWORD.exec(line)?.[1].toUpperCase() !== closing;
      );
    } else if (targetItem !== undefined) {
      for (const record of records(keyword, lines))
        this.add(record[targetItem] ?? '', lines, {
          kind: 'fault',
          reason: `is changed by ${keyword}, which cannot be read; export the array as it ends up`,
        });
    } else this.readValues(keyword, lines);
  }

  private integers(keyword: string, lines: DeckLines, count: number): number[] {
    const numbers = items(lines.record() ?? [])
      .slice(0, count)
      .map(Number);
    if (numbers.length < count || !numbers.every((n) => Number.isInteger(n) && n > 0))
      throw faultAt(lines.file, lines.number, `${keyword} needs ${count} whole numbers and a closing /`);
    return numbers;
  }

  /** A record that gives no box has that of the record before. */
  private readEdits(kind: (typeof EDITS)[number], lines: DeckLines): void {
    let { box } = this;
    for (const [first = '', second = '', ...limits] of records(kind, lines)) {
      const last = box;
      box = Array.from({ length: 6 }, (_, index) => (limits[index] ? Number(limits[index]) : last[index]));
      const value = parseNumber(second.replace(',', '.'));
      if (kind === 'COPY') this.add(second, lines, { kind, source: first.toUpperCase() }, box);
      else if (value !== undefined) this.add(first, lines, { kind, value }, box);
      else
        this.add(first, lines, { kind: 'fault', reason: `needs a number in ${kind}, not ${quoted(second)}` });
    }
  }

  /** Keeps pairs of a count and a value, so that repeats take no room. A value of NaN leaves a cell as it was. */
  private readValues(keyword: string, lines: DeckLines): void {
    const [runs, start] = [new NumberList(), lines.number];
    const marks: Partial<Record<string, number>> = {};
    let count = 0;
    let fault: { reason: string; line: number } | undefined;
    const addNumber = (word: string): void => {
      const [times, text] = splitRepeat(word);
      const value = text === '' ? NaN : parseNumber(text.replace(',', '.'));
      if (value === undefined)
        fault ??= { reason: `has ${quoted(word)}, which is not a finite number`, line: lines.number };
      for (const mark of '.,') if (text.includes(mark)) marks[mark] ??= lines.number;
      runs.push(times);
      runs.push(value ?? NaN);
      count += times;
    };
    const addWord = (word: string): void => {
      if (!word.includes(',') || hasDecimalComma(word)) addNumber(word);
      else for (const [part] of word.matchAll(/[^,]+/g)) addNumber(part);
    };
    for (let closed = false; !closed;) {
      const line = lines.next();
      if (line === undefined || (KEYWORD.test(line) && (count === 0 || /^\s*\w+\s*(--.*)?$/.test(line)))) {
        if (line !== undefined) lines.putBack(line);
        if (count === 0) return;
        fault ??= { reason: 'has no closing /', line: lines.number };
        break;
      }
      closed = forEachWord(line, addWord);
    }
    if (marks['.'] && marks[','])
      fault ??= {
        reason: 'has both decimal points and decimal commas',
        line: Math.max(marks['.'], marks[',']),
      };
    if (fault)
      this.add(keyword, { file: lines.file, number: fault.line }, { kind: 'fault', reason: fault.reason });
    else if (count > 0)
      this.add(keyword, { file: lines.file, number: start }, { kind: 'values', runs: runs.values, count });
  }

  private add(
    target: string,
    { file, number }: { file: string; number: number },
    action: Action,
    box = this.box,
  ): void {
    if (
      this.operations.push({ target: target.toUpperCase(), file, line: number, box, ...action }) >
      MAX_OPERATIONS
    )
      throw faultAt(file, number, `the deck has more than the limit of ${MAX_OPERATIONS} arrays and edits`);
  }

  /** Paths are relative to the main file, as in Eclipse. A missing file matters only if it held what is asked for. */
  private async include(lines: DeckLines, depth: number): Promise<void> {
    const { file, readFile, warn } = this.reading;
    const refuse = (reason: string): InputError => faultAt(lines.file, lines.number, reason);
    const named = /^\s*(?:'([^']+)'|"([^"]+)"|(\S{1,1000}?)\/?(?:\s|$))/.exec(lines.next() ?? '');
    if (!named) throw refuse('INCLUDE names no file');
    if (depth >= MAX_INCLUDE_DEPTH)
      throw refuse(`INCLUDE is nested more than ${MAX_INCLUDE_DEPTH} deep; does a file include itself?`);
    if (++this.includes > MAX_INCLUDES)
      throw refuse(`the deck has more than the limit of ${MAX_INCLUDES} INCLUDEs`);
    const name = (named[1] ?? named[2] ?? named[3])
      .trim()
      .replace(/^\$(\w+)/, (whole, alias: string) => this.aliases.get(alias) ?? whole);
    const folder = file.slice(0, Math.max(file.lastIndexOf('/'), file.lastIndexOf('\\')) + 1);
    const path = /^([/\\]|\w:)/.test(name) ? name : folder + name;
    let bytes;
    try {
      bytes = await readFile(path);
    } catch (error) {
      this.missingFiles.push(path);
      const why = error instanceof InputError ? error.reason : `cannot be read: ${messageOf(error)}`;
      return warn(
        `${lines.file}, line ${lines.number}, includes ${quoted(name)}, which ${why}. What it holds or changes is left out.`,
      );
    }
    if ((this.bytesRead += bytes.length) > MAX_TEXT_BYTES)
      throw refuse(`the included files pass the limit of ${formatBytes(MAX_TEXT_BYTES)}`);
    await this.read(new DeckLines(decodeText(bytes, path), path), depth + 1);
  }
}

/** Spells out repeats and defaults. */
function items(words: readonly string[]): string[] {
  return words.flatMap((word) => {
    const [times, text] = splitRepeat(word);
    return Array<string>(Math.min(times, 20)).fill(text);
  });
}

/** Up to the empty record that ends them. */
function* records(keyword: string, lines: DeckLines): Generator<string[]> {
  for (const start = lines.number; ;) {
    const record = lines.record();
    // A missing last slash would otherwise swallow the keyword that follows.
    if (!record || (record.length > 8 && EDITS.some((name) => name === keyword)))
      throw faultAt(lines.file, start, `${keyword} needs a / after each record, and one more after the last`);
    if (record.length === 0) return;
    yield items(record);
  }
}
