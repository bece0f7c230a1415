/** Two aligned columns. */
export function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([label]) => label.length)) + 2;
  return rows.map(([label, value]) => `  ${label.padEnd(width)}${value}\n`).join('');
}

/** Rewrites one line on a terminal. In a log it adds a line a second at most. */
export class ProgressLine {
  private shownAt = -Infinity;

  show(text: string): void {
    const { isTTY } = process.stderr;
    if (performance.now() - this.shownAt < (isTTY ? 50 : 1000)) return;
    this.shownAt = performance.now();
    const line = `  ${text}`;
    process.stderr.write(isTTY ? `\r${line}\x1b[K` : `${line}\n`);
  }

  clear(): void {
    if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
  }
}

export function printWarnings(warnings: readonly string[]): void {
  for (const warning of warnings) process.stderr.write(`Warning: ${warning}\n`);
}

export function digits(value: number, count = 7): number {
  return Number(value.toPrecision(count));
}

/** The first few. Names from a file cannot move the cursor. */
export function listNames(names: readonly string[], most = 12): string {
  const shown = names
    .slice(0, most)
    .join(', ')
    .replace(/\p{Cc}/gu, '?');
  return names.length > most ? `${shown} and ${names.length - most} more` : shown;
}
