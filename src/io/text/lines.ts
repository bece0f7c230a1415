/** A cursor over lines with any kind of ending. Splitting a large file would take many times its size. */
export class Lines {
  /** Of the line that was read last, from 1. */
  number = 0;
  private readonly ending = /\r\r?\n|[\r\n]/g;
  private position = 0;

  constructor(readonly text: string) {}

  next(): string | undefined {
    const { text, position, ending } = this;
    if (position >= text.length) return undefined;
    ending.lastIndex = position;
    const found = ending.exec(text);
    this.position = found ? ending.lastIndex : text.length;
    this.number++;
    return text.slice(position, found?.index);
  }

  /** Passes over blank lines, and the rows of bare separators that spreadsheets make of them. */
  nextFilled(): string | undefined {
    let line;
    do line = this.next();
    while (line !== undefined && isBlank(line));
    return line;
  }

  /** A cursor that goes on from here by itself. */
  fork(): Lines {
    const copy = new Lines(this.text);
    [copy.number, copy.position] = [this.number, this.position];
    return copy;
  }
}

export function isBlank(line: string): boolean {
  // DOS ends its files with control-Z.
  // eslint-disable-next-line no-control-regex
  return !/[^\s,;"\x1a]/.test(line);
}

/** The first words of a header line, whatever parts them. */
export function wordsOf(line: string): string[] {
  return line.slice(0, 1000).match(/[^\s,;"]+/g) ?? [];
}
