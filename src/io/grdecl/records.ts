/** The words of an Eclipse file, line by line. */
import { Lines } from '../text/lines.js';

const SLASH = '/';

const WORD = /--|\/|'[^']*'|"[^"]*"|[^\s/'";]+|['"]/g;

export class DeckLines {
  private readonly lines: Lines;
  private current: string | undefined;
  private held = false;

  constructor(
    text: string,
    readonly file: string,
  ) {
    this.lines = new Lines(text);
  }

  get number(): number {
    return this.lines.number;
  }

  /** The next line that is not blank or a comment. */
  next(): string | undefined {
    if (!this.held) {
      do this.current = this.lines.nextFilled();
      while (this.current !== undefined && /^\s*--/.test(this.current));
    }
    this.held = false;
    return this.current;
  }

  /** Makes `next` give this text, as the rest of the line it gave last. */
  putBack(text: string): void {
    [this.current, this.held] = [text, true];
  }

  /** The words up to the next slash. Undefined if the file ends first. */
  record(): string[] | undefined {
    const words: string[] = [];
    for (let line; (line = this.next()) !== undefined;) {
      if (forEachWord(line, (word) => words.length < 100 && words.push(...unquote(word)))) return words;
    }
    return undefined;
  }
}

/** Returns whether a slash closed the line. What follows a slash is a comment. */
export function forEachWord(line: string, visit: (word: string) => unknown): boolean {
  WORD.lastIndex = 0;
  for (let match; (match = WORD.exec(line)) && match[0] !== '--';) {
    if (match[0] === SLASH) return true;
    const comment = match[0].indexOf('--');
    if (comment < 0 || /^['"]/.test(match[0])) visit(match[0]);
    else {
      visit(match[0].slice(0, comment));
      break;
    }
  }
  return false;
}

/** Any other comma parts two words. The count of an array's values shows if this one did too. */
export function hasDecimalComma(word: string): boolean {
  return /^[^,.]*\d,\d[^,.]*$/.test(word);
}

function unquote(word: string): string[] {
  if (/^['"]/.test(word)) return [word.slice(1, -1).trim()];
  return hasDecimalComma(word) ? [word] : word.split(',', 100).filter(Boolean);
}
