import { InputError } from '../../errors.js';
import { formatBytes } from '../../format.js';

/** Just under the longest string that V8 can hold. */
export const MAX_TEXT_BYTES = 500 * 2 ** 20;

/** Decodes a text file by its byte-order mark, else as UTF-16 or UTF-8 if it is that, else as Windows-1252. */
export function decodeText(bytes: Uint8Array, file: string): string {
  if (bytes.length > MAX_TEXT_BYTES)
    throw new InputError(file, `is larger than the limit of ${formatBytes(MAX_TEXT_BYTES)} for text`);
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) {
    return new TextDecoder('utf-16le').decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) {
    return new TextDecoder('utf-16be').decode(bytes);
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}
