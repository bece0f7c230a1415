const PIXELS_PER_CELL = 4;
const CONTOUR_INTERVAL = 0.05;
const [DARK, LIGHT] = [
  [20, 45, 90],
  [250, 225, 130],
];

/** Shades ln K between ±`range`, and marks the pixels where the head crosses a contour. */
export function drawMap(
  canvas: HTMLCanvasElement,
  [nx, ny]: readonly number[],
  conductivity: Float64Array,
  range: number,
  head: Float64Array,
): void {
  const image = new ImageData((nx - 1) * PIXELS_PER_CELL, (ny - 1) * PIXELS_PER_CELL);
  const sample = (field: Float64Array, column: number, row: number): number => {
    const [x, y] = [column / PIXELS_PER_CELL, (image.height - row) / PIXELS_PER_CELL];
    const [i, j] = [Math.min(Math.floor(x), nx - 2), Math.min(Math.floor(y), ny - 2)];
    const along = (cell: number): number => field[cell] + (x - i) * (field[cell + 1] - field[cell]);
    return along(j * nx + i) + (y - j) * (along((j + 1) * nx + i) - along(j * nx + i));
  };
  const band = (column: number, row: number): number =>
    Math.floor(sample(head, column, row) / CONTOUR_INTERVAL);
  const logConductivity = conductivity.map(Math.log);
  for (let row = 0; row < image.height; row++) {
    for (let column = 0; column < image.width; column++) {
      const shade = Math.min(Math.max(0.5 + sample(logConductivity, column, row) / (2 * range), 0), 1);
      const here = band(column, row);
      const onContour = here !== band(column + 1, row) || here !== band(column, row + 1);
      const colour = DARK.map((dark, channel) => (onContour ? 255 : dark + shade * (LIGHT[channel] - dark)));
      image.data.set([...colour, 255], 4 * (row * image.width + column));
    }
  }
  [canvas.width, canvas.height] = [image.width, image.height];
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
