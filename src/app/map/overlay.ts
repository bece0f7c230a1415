/** What is drawn over and around the engine's image. */
import type { FlowLine } from '../../index.js';
import { intervalOf } from '../../intervals.js';
import { WATER_TABLE } from '../../picture/colours.js';
import { label, ticks } from '../../picture/ticks.js';
import { indicesAt } from '../geometry.js';
import type { Scene } from '../scene.js';
import { MARGIN, type Projection } from './projection.js';

type Context = CanvasRenderingContext2D | OffscreenCanvasRenderingContext2D;

export const COLOURS = {
  flowLine: '#ff6a55e0',
  particle: '#ff8cf5',
  inactive: '#8884',
  waterTable: `rgb(${WATER_TABLE.join()})`,
};
export const WELL_RADIUS = 8;

export function drawAxes(context: Context, projection: Projection, ink: string): void {
  const { geometry, plane, width, height } = projection;
  const [bottom, right] = [MARGIN.top + height, MARGIN.left + width];
  const along = (axis: number, count: number): number[] =>
    ticks(geometry.edges[axis][0], geometry.edges[axis].at(-1) ?? 0, Math.max(count, 2));
  Object.assign(context, {
    fillStyle: ink,
    font: '11px system-ui, sans-serif',
    textAlign: 'center',
    textBaseline: 'middle',
  });
  for (const value of along(plane.across, width / 75)) {
    const x = projection.x(value);
    context.fillRect(x - 0.5, bottom, 1, 4);
    if (x < right - 14 - 3 * label(value).length) context.fillText(label(value), x, bottom + 13);
  }
  context.textAlign = 'right';
  for (const value of along(plane.up, height / 45)) {
    const y = projection.y(value);
    context.fillRect(MARGIN.left - 4, y - 0.5, 4, 1);
    if (y > MARGIN.top + 16) context.fillText(label(value), MARGIN.left - 7, y, MARGIN.left - 8);
  }
  context.font = 'bold 13px system-ui, sans-serif';
  context.fillText('xyz'[plane.across], right, bottom + 12);
  context.fillText('xyz'[plane.up], MARGIN.left - 8, MARGIN.top + 3);
}

export function drawLines(
  context: Context,
  projection: Projection,
  lines: readonly FlowLine[],
  colour: string,
  arrows: boolean,
): void {
  Object.assign(context, {
    strokeStyle: colour,
    fillStyle: colour,
    lineWidth: projection.width < 500 ? 0.8 : 1.2,
    lineJoin: 'round',
  });
  lines.forEach(({ points, times }, index) => {
    context.beginPath();
    for (let at = 0; at < points.length; at += 3) context.lineTo(...projection.toPixel(points, at));
    context.stroke();
    if (!arrows || times.length < 12) return;
    // Staggered, or the arrows would line up into a contour of their own.
    const at = 3 * Math.floor((times.length - 2) * (0.2 + 0.6 * ((index * 0.618) % 1)));
    const [[x, y], [nextX, nextY]] = [at, at + 6].map((place) => projection.toPixel(points, place));
    const angle = Math.atan2(nextY - y, nextX - x);
    context.beginPath();
    for (const turn of [0, 2.5, -2.5])
      context.lineTo(x + 5 * Math.cos(angle + turn), y + 5 * Math.sin(angle + turn));
    context.fill();
  });
}

/** Where each particle is at `time`. */
export function drawParticles(
  context: Context,
  projection: Projection,
  lines: readonly FlowLine[],
  time: number,
): void {
  for (const { points, times } of lines) {
    const [first, last] = [Math.max(intervalOf(times, time), 0), times.length - 1];
    const next = Math.min(first + 1, last);
    const share = Math.min((time - times[first]) / (times[next] - times[first]), 1) || 0;
    const [from, to] = [first, next].map((index) => projection.toPixel(points, 3 * index));
    disc(context, from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1]), 3.5, '#fff', 1);
  }
}

/** Those outside the slice are faint. */
export function drawWells(context: Context, projection: Projection, wells: Scene['wells']): void {
  const { geometry, plane } = projection;
  for (const { position, rate } of wells) {
    const [x, y] = projection.toPixel(position);
    context.globalAlpha = indicesAt(geometry, position)[plane.normal] === plane.index ? 1 : 0.55;
    disc(context, x, y, WELL_RADIUS, '#fff', 2);
    context.fillStyle = '#111';
    context.fillRect(x - 4, y - 1, 8, 2);
    if (rate > 0) context.fillRect(x - 1, y - 4, 2, 8);
  }
  context.globalAlpha = 1;
}

export function drawCursor(context: Context, x: number, y: number, radius: number): void {
  for (const [strokeStyle, lineWidth] of [
    ['#0009', 3],
    ['#fff', 1.2],
  ] as const) {
    Object.assign(context, { strokeStyle, lineWidth });
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.stroke();
  }
}

function disc(
  context: Context,
  x: number,
  y: number,
  radius: number,
  fillStyle: string,
  lineWidth: number,
): void {
  Object.assign(context, { fillStyle, lineWidth, strokeStyle: '#111' });
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
  context.stroke();
}
