/** What both ways of drawing the map are given. */
import { colourRamp, type Colour, type RampName } from '../../picture/colours.js';
import { pixelAxis, type SlicePixels } from '../../picture/raster.js';
import { contourInterval } from '../../picture/ticks.js';
import { planeOf, type Plane } from '../geometry.js';
import type { View } from '../scene.js';
import type { Answer } from './answer.js';

const RAMPS: Readonly<Record<View['field'], RampName>> = {
  conductivity: 'rock',
  head: 'warm',
  speed: 'warm',
  saturation: 'water',
};

export interface Drawing {
  readonly answer: Answer;
  readonly plane: Plane;
  readonly pixels: SlicePixels;
  readonly field: View['field'];
  readonly range: [number, number];
  readonly ramp: readonly Colour[];
  /** Undefined for no contours. */
  readonly interval: number | undefined;
  readonly contourColour: Colour;
  readonly lineWidth: number;
  readonly waterTable: boolean;
}

export function describeDrawing(
  answer: Answer,
  view: View,
  width: number,
  height: number,
  pixelRatio: number,
): Drawing {
  const { edges, strides } = answer.geometry;
  const plane = planeOf(answer.geometry, view);
  const { across, up, normal, index } = plane;
  return {
    answer,
    plane,
    pixels: {
      corner: index * strides[normal],
      columns: pixelAxis(edges[across], strides[across], width, false),
      rows: pixelAxis(edges[up], strides[up], height, true),
    },
    field: view.field,
    range: answer.rangeOf(view.field),
    ramp: colourRamp(RAMPS[view.field]),
    interval: view.contours ? contourInterval(...answer.rangeOf('head')) : undefined,
    contourColour: view.field === 'saturation' ? [40, 50, 70] : [255, 255, 255],
    lineWidth: 1.1 * pixelRatio,
    waterTable: answer.saturation !== undefined && up === 2,
  };
}

/** Of the middle of a row of pixels. */
export function elevationOf({ answer, pixels }: Drawing, row: number): number {
  const edges = answer.geometry.edges[2];
  return (
    edges[edges.length - 1] - ((row + 0.5) / pixels.rows.cells.length) * (edges[edges.length - 1] - edges[0])
  );
}
