/** Tells the formats apart, by their content where it shows, and else by the extension. */
import { InputError } from '../errors.js';
import type { Dataset, Reading } from './dataset.js';
import { openDelimited } from './delimited.js';
import { isEsri, openEsri } from './esri.js';
import { isGrdecl, openGrdecl } from './grdecl/grdecl.js';
import { isGslib, openGslib } from './gslib.js';
import { isNpy, openNpy } from './npy.js';
import { openNpz } from './npz.js';
import { openPfb } from './pfb.js';
import type { Format } from './field-schema.js';
import { decodeText } from './text/decode.js';

type Open<Content> = (content: Content, reading: Reading) => Dataset | Promise<Dataset>;

const BINARY = { npy: openNpy, npz: openNpz, pfb: openPfb };
const TEXT: Record<Exclude<Format, keyof typeof BINARY>, Open<string>> = {
  grdecl: openGrdecl,
  gslib: openGslib,
  esri: openEsri,
  text: openDelimited,
};

export async function openDataset(
  bytes: Uint8Array,
  reading: Reading,
  asked?: Format,
): Promise<Dataset & { format: Format }> {
  const { file } = reading;
  if (bytes.length === 0) throw new InputError(file, 'is empty');
  const extension = /\.(\w+)$/.exec(file)?.[1].toLowerCase() ?? '';
  const known =
    asked ??
    (isNpy(bytes)
      ? 'npy'
      : /^PK[^ -~]{2}/.test(String.fromCharCode(...bytes.subarray(0, 4))) && bytes[2] < 9
        ? 'npz'
        : extension);
  if (known === 'npy' || known === 'npz' || known === 'pfb')
    return { format: known, ...BINARY[known](bytes, reading) };

  const text = decodeText(bytes, file);
  const start = text.slice(0, 2 ** 18);
  if (start.includes('\0'))
    throw new InputError(
      file,
      'is a binary file, but not .npy, .npz or .pfb; export it as one of those, or as text',
    );
  const format = (asked as keyof typeof TEXT | undefined) ?? textFormat(text, start, extension);
  return { format, ...(await TEXT[format](text, reading)) };
}

function textFormat(text: string, start: string, extension: string): keyof typeof TEXT {
  if (isEsri(start.slice(0, 2000))) return 'esri';
  if (['gslib', 'sgems'].includes(extension)) return 'gslib';
  if (extension === 'grdecl' || isGrdecl(text)) return 'grdecl';
  if (isGslib(start)) return 'gslib';
  // A deck that was cut short has no slash, and must not pass for an array in another order.
  return ['data', 'inc'].includes(extension) && /^[ \t]*[A-Z]\w*[ \t]*(--.*)?$/im.test(start)
    ? 'grdecl'
    : 'text';
}
