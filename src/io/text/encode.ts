import { joinBytes } from '../bytes.js';

const CHUNK_CHARACTERS = 2 ** 20;

/** UTF-8 with a line feed after each line. It works in chunks, since a large table is longer than a string can be. */
export function encodeLines(
  header: readonly string[],
  count: number,
  lineAt: (index: number) => string,
): Uint8Array<ArrayBuffer> {
  const [encoder, chunks] = [new TextEncoder(), [] as Uint8Array[]];
  let text = header.map((line) => `${line}\n`).join('');
  for (let index = 0; index < count; index++) {
    text += `${lineAt(index)}\n`;
    if (text.length < CHUNK_CHARACTERS) continue;
    chunks.push(encoder.encode(text));
    text = '';
  }
  return joinBytes([...chunks, encoder.encode(text)]);
}
