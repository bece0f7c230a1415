const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;
/** Fortran drops the letter from an exponent of three digits. */
const BARE_EXPONENT = /^([+-]?\d?\.\d+)([+-]\d{3})$/;

/** A finite number as C, Fortran or a typesetter writes it, or undefined. */
export function parseNumber(token: string): number | undefined {
  if (!DECIMAL.test(token)) {
    token = token.replaceAll('−', '-').replace(/[dD]/, 'e').replace(BARE_EXPONENT, '$1e$2');
    if (!DECIMAL.test(token)) return undefined;
  }
  const value = Number(token);
  return Number.isFinite(value) ? value : undefined;
}

/** Splits Fortran's and Eclipse's `3*1.5` into its count and the rest. */
export function splitRepeat(token: string): [count: number, value: string] {
  const star = token.indexOf('*');
  return star > 0 && /^0*[1-9]\d*$/.test(token.slice(0, star))
    ? [Number(token.slice(0, star)), token.slice(star + 1)]
    : [1, token];
}

/** A list that grows outside the JavaScript heap. */
export class NumberList {
  length = 0;
  private data = new Float64Array(8);

  push(value: number, times = 1): void {
    const end = this.length + times;
    if (end > this.data.length) {
      const larger = new Float64Array(Math.max(end, 2 * this.length));
      larger.set(this.data);
      this.data = larger;
    }
    if (times === 1) this.data[this.length] = value;
    else this.data.fill(value, this.length, end);
    this.length = end;
  }

  get values(): Float64Array {
    return this.data.subarray(0, this.length);
  }
}
