/** Hands out the first free range of a block of memory. */
export class Ranges {
  /** Sorted by start. */
  private readonly taken: { start: number; end: number }[] = [];

  constructor(
    private readonly start: number,
    private readonly end: number,
  ) {}

  /** Of all that is taken. */
  get total(): number {
    return this.taken.reduce((sum, { start, end }) => sum + end - start, 0);
  }

  /** Returns the start of the range, or undefined if no gap is large enough. */
  take(size: number): number | undefined {
    let start = this.start;
    let index = 0;
    while (index < this.taken.length && this.taken[index].start - start < size)
      start = this.taken[index++].end;
    if (start + size > this.end) return undefined;
    this.taken.splice(index, 0, { start, end: start + size });
    return start;
  }

  release(start: number): void {
    const index = this.taken.findIndex((range) => range.start === start);
    if (index >= 0) this.taken.splice(index, 1);
  }
}
