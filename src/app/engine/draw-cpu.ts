import { RAMP_LENGTH, WATER_TABLE } from '../../picture/colours.js';
import { contour, interpolate, shade, type Paint } from '../../picture/raster.js';
import { elevationOf, type Drawing } from './drawing.js';

/** Inactive cells are left clear. */
export function drawOnCpu(drawing: Drawing): Promise<ImageBitmap> {
  const { answer, pixels, range, ramp, interval, lineWidth } = drawing;
  const image = new ImageData(pixels.columns.cells.length, pixels.rows.cells.length);
  const { data, width } = image;
  const paint: Paint = (x, y, colour, opacity) => {
    const at = 4 * (y * width + x);
    for (let channel = 0; channel < colour.length; channel++)
      data[at + channel] += opacity * (colour[channel] - data[at + channel]);
    if (colour.length > 0) data[at + 3] = 255;
  };
  const [valueOf, none] = [answer.valuesOf(drawing.field), [] as number[]];
  shade(
    pixels,
    (cell) => {
      const share = (valueOf(cell) - range[0]) / (range[1] - range[0]) || 0;
      return Number.isNaN(answer.head[cell])
        ? none
        : ramp[Math.round((RAMP_LENGTH - 1) * Math.min(Math.max(share, 0), 1))];
    },
    paint,
  );
  const heads = interpolate(pixels, answer.head);
  if (interval)
    contour(heads, width, interval, lineWidth, (x, y, opacity) =>
      paint(x, y, drawing.contourColour, opacity),
    );
  if (drawing.waterTable) {
    const pressures = heads.map((head, at) => head - elevationOf(drawing, Math.floor(at / width)));
    contour(pressures, width, Infinity, 2.5 * lineWidth, (x, y, opacity) =>
      paint(x, y, WATER_TABLE, opacity),
    );
  }
  return createImageBitmap(image);
}
