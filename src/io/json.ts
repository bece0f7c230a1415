import { printParseErrorCode, visit } from 'jsonc-parser';
import { InputError } from '../errors.js';
import { decodeText } from './text/decode.js';

const MAX_DEPTH = 32;

type Container = Record<string, unknown> | unknown[];

/** JSON as people type it, with comments and trailing commas. A key given twice is an error, not a choice. */
export function readJson(bytes: Uint8Array, name: string): unknown {
  const text = decodeText(bytes, name);
  const root: unknown[] = [];
  const open: Container[] = [root];
  let key = '';
  const fail = (line: number, column: number, reason: string): never => {
    throw new InputError(name, `line ${line + 1}, column ${column + 1}: ${reason}`);
  };
  const add = (value: unknown): void => {
    const parent = open[open.length - 1];
    if (Array.isArray(parent)) parent.push(value);
    else Object.defineProperty(parent, key, { value, enumerable: true, writable: true, configurable: true });
  };
  const begin = (container: Container, line: number, column: number): void => {
    add(container);
    if (open.push(container) > MAX_DEPTH) fail(line, column, `nested more than ${MAX_DEPTH} deep`);
  };
  visit(
    text,
    {
      onObjectBegin: (_offset, _length, line, column) => begin({}, line, column),
      onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
      onObjectEnd: () => void open.pop(),
      onArrayEnd: () => void open.pop(),
      onLiteralValue: add,
      onObjectProperty: (property, _offset, _length, line, column) => {
        if (Object.hasOwn(open[open.length - 1], property))
          fail(line, column, `${JSON.stringify(property)} is given twice`);
        key = property;
      },
      onError: (code, offset, length, line, column) => {
        const words = printParseErrorCode(code)
          .replace(/\B[A-Z]/g, ' $&')
          .toLowerCase();
        const found =
          length > 0
            ? `at ${JSON.stringify(text.slice(offset, offset + Math.min(length, 30)))}`
            : 'at the end';
        fail(line, column, `not valid JSON: ${words} ${found}`);
      },
    },
    { allowTrailingComma: true },
  );
  return root[0];
}

/** Indented, but with each list of numbers on one line. Text cannot match, since its line breaks are escaped. */
export function writeJson(value: unknown): string {
  const indented = JSON.stringify(value, null, 2);
  return `${indented.replace(/\[\n[-+\d.e,\s]+\]/g, (list) => list.replace(/\s+/g, '').replaceAll(',', ', '))}\n`;
}
