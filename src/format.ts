/** A whole number with thousands separators. `toLocaleString` would take 20 ms to load its tables. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function formatBytes(bytes: number): string {
  const mebibytes = bytes / 2 ** 20;
  return `${mebibytes < 10 ? mebibytes.toFixed(1) : formatCount(mebibytes)} MiB`;
}

export function formatShape(cells: readonly number[]): string {
  return cells.join(' × ');
}

export function describeLargestGrid(cells: number, axes = 3): string {
  const side = Math.floor(cells ** (1 / axes));
  return `about ${formatCount(cells)} cells (${formatShape(Array<number>(axes).fill(side))})`;
}

/** For XML and HTML. */
export function escapeMarkup(text: string): string {
  return text.replace(/\p{Cc}/gu, ' ').replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
