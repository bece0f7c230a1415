import { formatCount } from '../../format.js';
import { faultAt, MAX_VALUES, quoted, type Reading } from '../dataset.js';
import { cellSplitter, findDialect, isComment, isTitle, parseIn, type Dialect } from './dialect.js';
import { isBlank, type Lines } from './lines.js';
import { NumberList, splitRepeat } from './numbers.js';

/** The numbers of a text file, and how they fall into lines. */
export interface Rows {
  readonly values: Float64Array;
  readonly lengths: Float64Array;
  readonly lineNumbers: Float64Array;
  readonly dialect: Dialect;
  /** The empty cells before each row. */
  readonly indent: number;
  readonly hasRepeats: boolean;
}

export interface RowRules {
  /** How many numbers there should be, if that is known. */
  readonly expected?: number;
  /** A line of words may stand wherever the numbers so far are a multiple of this. */
  readonly titleEvery?: number;
  /** For a table, which may have columns of text. It hears of each cell that is no number, which is then NaN. */
  readonly onText?: (column: number, line: number, text: string) => void;
}

export const EMPTY_CELL = 'write NaN there, or set "noData" or --nodata to "" if empty cells have no data';

/** Reads all the lines that are left. */
export function readRows(lines: Lines, reading: Reading, { expected, titleEvery, onText }: RowRules): Rows {
  const { file, noDataText } = reading;
  const dialect = findDialect(lines, reading, expected);
  const split = cellSplitter(dialect.separator, Boolean(onText));
  const [values, lengths, lineNumbers] = [new NumberList(), new NumberList(), new NumberList()];
  let [start, empties, hasRepeats] = [0, 0, false];
  let indent: number | undefined;
  const refuse = (reason: string): never => {
    throw faultAt(file, lines.number, reason);
  };
  const add = (token: string): void => {
    const [count, text] = splitRepeat(token);
    const value =
      text === noDataText ? NaN : (parseIn(dialect, text) ?? (/^[-+]?nan$/i.test(text) ? NaN : undefined));
    if (value === undefined && onText) {
      onText(values.length - start, lines.number, token);
      return values.push(NaN);
    }
    if (value === undefined) {
      // Fixed-width columns leave no space before a minus sign.
      const parts = expected && token.length < 1e4 ? token.split(/(?<=[\d.])(?=-)/) : [];
      const allNumbers = parts.length > 1 && parts.every((part) => parseIn(dialect, part) !== undefined);
      return allNumbers ? parts.forEach(add) : refuse(`${quoted(token)} is not a finite number`);
    }
    const limit = Math.min((count > 1 && expected) || Infinity, MAX_VALUES);
    if (values.length + count > limit)
      refuse(
        `${quoted(token)} goes past ${limit === expected ? 'the expected' : 'the limit of'} ${formatCount(limit)} values`,
      );
    hasRepeats ||= count > 1;
    values.push(value, count);
  };
  const addCell = (cell: string): void => {
    if (onText) return add(cell);
    if (cell === '' && noDataText !== '') return void empties++;
    const inRow = values.length - start;
    if (inRow > 0 && empties > 0) refuse(`cell ${(indent ?? 0) + inRow + 1} is empty; ${EMPTY_CELL}`);
    if (inRow === 0 && empties !== (indent ??= empties))
      refuse(
        `this row and the first start in different columns; take out any row labels, or ${EMPTY_CELL.replace(' there', '')}`,
      );
    empties = 0;
    add(cell);
  };
  for (let line; (line = lines.next()) !== undefined;) {
    const holdsEmptyCells = noDataText === '' && dialect.separator !== '' && line.includes(dialect.separator);
    if ((isBlank(line) && !holdsEmptyCells) || isComment(line)) continue;
    if (titleEvery && values.length % titleEvery === 0 && isTitle(line, noDataText)) continue;
    [start, empties] = [values.length, 0];
    split(line, addCell);
    lengths.push(values.length - start);
    lineNumbers.push(lines.number);
  }
  return {
    values: values.values,
    lengths: lengths.values,
    lineNumbers: lineNumbers.values,
    dialect,
    indent: indent ?? 0,
    hasRepeats,
  };
}

/** Refuses the first row that does not have `length` numbers. */
export function requireLength(
  { lengths, lineNumbers }: Rows,
  length: number,
  file: string,
  why: string,
): void {
  const row = lengths.findIndex((found) => found !== length);
  if (row >= 0) throw faultAt(file, lineNumbers[row], `has ${lengths[row]} values, but ${why}`);
}

/**
 * Rows of `width` may be wrapped, or run on with a fixed count to a line, which may start afresh after each
 * `block`. Any other pattern means that a value was lost in one line, perhaps to be gained in another.
 */
export function requireRegularRows(rows: Rows, width: number, block: number, file: string): void {
  const { lengths, lineNumbers } = rows;
  if (rows.hasRepeats) return;
  let [straddles, odd] = [false, -1];
  for (let row = 0, end = 0; row < lengths.length; row++) {
    const column = end % width;
    end += lengths[row];
    straddles ||= column + lengths[row] > width && (column > 0 || end % width > 0);
    const endsRun = end % block === 0 || row === lengths.length - 1;
    if (
      odd < 0 &&
      lengths[row] !== lengths[0] &&
      !endsRun &&
      (straddles || lengths[0] === width || end % width > 0)
    )
      odd = row;
  }
  if (!straddles || odd < 0) return;
  const culprit = odd === 1 && lengths[1] === width ? 0 : odd;
  throw faultAt(
    file,
    lineNumbers[culprit],
    `has ${lengths[culprit]} values, which does not fit rows of ${width}`,
  );
}
