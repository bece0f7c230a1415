import { crc32, deflateRawSync, inflateSync } from 'node:zlib';
import { InputError } from '../../src/errors.ts';
import { FieldReader } from '../../src/io/field-reader.ts';

/** Reads from an object of names and contents. */
export const readerOf = (files) => (path) => {
  if (!Object.hasOwn(files, path)) throw new InputError(path, 'does not exist');
  return Buffer.from(files[path]);
};

/** Reads `content` as the file `file`. `others` are the files that it may include. */
export async function read(file, content, { cells, others, ...options } = {}) {
  const reader = new FieldReader(readerOf({ [file]: content, ...others }));
  const source = { file, ...options };
  const array = await reader.read(source, cells);
  return {
    cells: array.cells,
    values: [...array.values],
    warnings: [...reader.warnings],
    grid: () => reader.gridOf(source, cells),
  };
}

export function zipBytes(entries, compress) {
  const [locals, centrals] = [[], []];
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const halves = (...values) => Buffer.from(Uint16Array.from(values).buffer);
  for (const [name, content] of Object.entries(entries)) {
    const data = compress ? deflateRawSync(content) : content;
    const shared = [
      halves(20, 0, compress ? 8 : 0, 0, 0),
      words(crc32(content), data.length, content.length),
      halves(name.length, 0),
    ];
    centrals.push(
      words(0x02014b50),
      halves(20),
      ...shared,
      halves(0, 0, 0),
      words(0, Buffer.concat(locals).length),
      Buffer.from(name),
    );
    locals.push(words(0x04034b50), ...shared, Buffer.from(name), data);
  }
  const [body, directory, count] = [
    Buffer.concat(locals),
    Buffer.concat(centrals),
    Object.keys(entries).length,
  ];
  return Buffer.concat([
    body,
    directory,
    words(0x06054b50),
    halves(0, 0, count, count),
    words(directory.length, body.length),
    halves(0),
  ]);
}

/** Each subgrid is its corner, its size and its values. */
export function pfbBytes(cells, subgrids, { origin = [0, 0, 0], spacing = [1, 1, 1] } = {}) {
  const reals = (values) => Buffer.from(Float64Array.from(values).buffer).swap64();
  const integers = (values) => Buffer.from(Int32Array.from(values).buffer).swap32();
  return Buffer.concat([
    reals(origin),
    integers(cells),
    reals(spacing),
    integers([subgrids.length]),
    ...subgrids.flatMap(([corner, size, values]) => [integers([...corner, ...size, 0, 0, 0]), reals(values)]),
  ]);
}

/** An 8-bit PNG, with or without alpha, as a function from a pixel to its red, green and blue. */
export function decodePng(bytes) {
  const png = Buffer.from(bytes);
  const [width, height, size, data] = [png.readUInt32BE(16), png.readUInt32BE(20), png[25] === 6 ? 4 : 3, []];
  for (let at = 8; at < png.length; at += 12 + png.readUInt32BE(at)) {
    const chunk = png.subarray(at + 4, at + 8 + png.readUInt32BE(at));
    if (crc32(chunk) !== png.readUInt32BE(at + 4 + chunk.length))
      throw new Error('A chunk of the PNG is damaged.');
    if (chunk.toString('latin1', 0, 4) === 'IDAT') data.push(chunk.subarray(4));
  }
  const [rows, stride] = [inflateSync(Buffer.concat(data)), size * width + 1];
  for (let at = 0; at < rows.length; at++) {
    const column = at % stride;
    if (column === 0) continue;
    const [left, up] = [column > size ? rows[at - size] : 0, rows[at - stride] ?? 0];
    const corner = column > size ? (rows[at - stride - size] ?? 0) : 0;
    const filter = rows[at - column];
    const nearest = () =>
      [left, up, corner].reduce((a, b) =>
        Math.abs(left + up - corner - b) < Math.abs(left + up - corner - a) ? b : a,
      );
    rows[at] += filter === 4 ? nearest() : [0, left, up, (left + up) >> 1][filter];
  }
  return { width, height, pixel: (x, y) => [...rows.subarray(y * stride + 1 + size * x).subarray(0, 3)] };
}
