import { label } from '../../picture/ticks.js';
import type { Reading } from '../engine/answer.js';
import type { Frame } from '../engine/engine.js';
import { lengthAlong, planeOf } from '../geometry.js';
import type { Workbench } from '../workbench.js';
import { COLOURS, drawAxes, drawCursor, drawLines, drawParticles, drawWells } from './overlay.js';
import { MARGIN, Projection } from './projection.js';
import type { Tools } from './tools.js';

/** The slowest particle takes this long to make its way. */
const PARTICLE_MILLISECONDS = 6000;
const KEY_PIXELS = 12;
const ARROWS: Readonly<Partial<Record<string, readonly number[]>>> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};

/** The canvas: it shows the engine's frames, and hands what the user does on it to the tools. */
export class MapView {
  private projection: Projection | undefined;
  private backdrop:
    { frame: Frame; ink: string; image: OffscreenCanvas; ratio: number; projection: Projection } | undefined;
  private cursor: [number, number] | undefined;
  private scheduled = false;
  private reading = { underWay: false, stale: false };

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly readout: HTMLElement,
    private readonly workbench: Workbench,
    private readonly tools: Tools,
  ) {
    const frame = canvas.parentElement as HTMLElement;
    workbench.measure = ({ geometry }) => {
      const { across, up } = planeOf(geometry, workbench.view);
      const aspect =
        (workbench.view.exaggeration * lengthAlong(geometry, up)) / lengthAlong(geometry, across);
      const width = Math.min(
        frame.clientWidth - MARGIN.left - MARGIN.right,
        Math.max(innerHeight - 330, 300) / aspect,
      );
      const pixels = (length: number): number =>
        Math.max(Math.round(length * Math.min(devicePixelRatio, 2)), 2);
      return [pixels(width), pixels(width * aspect)];
    };
    let width = frame.clientWidth;
    new ResizeObserver(() => width !== (width = frame.clientWidth) && workbench.look()).observe(frame);
    matchMedia('(prefers-color-scheme: dark)').addEventListener('change', () => this.repaint());
    let shown = workbench.frame;
    workbench.addEventListener('change', () => {
      if (shown !== (shown = workbench.frame)) void this.read();
      this.repaint();
    });
    canvas.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      this.moveTo([event.offsetX, event.offsetY]);
      this.press();
    });
    canvas.addEventListener('pointermove', ({ offsetX, offsetY }) => this.moveTo([offsetX, offsetY]));
    for (const type of ['pointerup', 'pointercancel', 'blur'])
      canvas.addEventListener(type, () => (tools.release(), this.repaint()));
    canvas.addEventListener('pointerleave', () => ((this.cursor = undefined), this.repaint()));
    canvas.addEventListener('keydown', (event) => this.onKey(event));
  }

  /** Enter puts the tool down, so that the arrows drag it, and lifts it again. */
  private onKey(event: KeyboardEvent): void {
    const { projection, tools } = this;
    const arrow = ARROWS[event.key];
    if (!projection || !(arrow || ['Enter', ' ', 'Escape'].includes(event.key))) return;
    event.preventDefault();
    const { geometry, plane, width, height } = projection;
    const [x, y] = this.cursor ?? [MARGIN.left + width / 2, MARGIN.top + height / 2];
    const [dx, dy] = event.shiftKey
      ? [width / geometry.cells[plane.across], height / geometry.cells[plane.up]]
      : [KEY_PIXELS, KEY_PIXELS];
    this.readout.ariaLive = 'polite';
    this.moveTo(
      projection.toPixel(projection.toPoint(x + dx * (arrow?.[0] ?? 0), y + dy * (arrow?.[1] ?? 0))),
    );
    if (arrow) return;
    if (tools.isPressed || event.key === 'Escape') tools.release();
    else this.press();
  }

  private press(): void {
    if (this.projection && this.cursor) this.tools.press(this.cursor, this.projection);
  }

  private moveTo(pixel: [number, number]): void {
    this.cursor = pixel;
    if (this.projection) this.tools.move(pixel, this.projection);
    void this.read();
    this.repaint();
  }

  private async read(): Promise<void> {
    const { reading } = this;
    reading.stale = true;
    if (!this.cursor) this.readout.textContent = '';
    if (reading.underWay) return;
    for (reading.underWay = true; reading.stale && this.projection && this.cursor;) {
      reading.stale = false;
      const point = this.projection.toPoint(...this.cursor);
      const found = await this.workbench.engine.read(point).catch(() => undefined);
      if (found) this.readout.textContent = describe(found, point);
    }
    reading.underWay = false;
  }

  private repaint(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    requestAnimationFrame((now) => {
      this.scheduled = false;
      this.paint(now);
    });
  }

  /** All that stays the same until the next frame, since stroking its lines takes longer than an animation has. */
  private backdropOf(frame: Frame, ink: string): NonNullable<MapView['backdrop']> {
    if (this.backdrop?.frame === frame && this.backdrop.ink === ink) return this.backdrop;
    const ratio = Math.min(devicePixelRatio, 2);
    const projection = new Projection(
      frame.geometry,
      frame.plane,
      frame.image.width / ratio,
      frame.image.height / ratio,
    );
    const [width, height] = [
      MARGIN.left + projection.width + MARGIN.right,
      MARGIN.top + projection.height + MARGIN.bottom,
    ];
    const image = new OffscreenCanvas(Math.round(width * ratio), Math.round(height * ratio));
    // In memory, as a software GPU takes seconds over so many segments.
    const context = image.getContext('2d', { willReadFrequently: true }) as OffscreenCanvasRenderingContext2D;
    context.scale(ratio, ratio);
    const box = [MARGIN.left, MARGIN.top, projection.width, projection.height] as const;
    context.fillStyle = COLOURS.inactive;
    context.fillRect(...box);
    context.drawImage(frame.image, ...box);
    drawAxes(context, projection, ink);
    drawLines(context, projection, frame.flowLines, COLOURS.flowLine, true);
    drawLines(context, projection, frame.particles, COLOURS.particle, false);
    this.projection = projection;
    return (this.backdrop = { frame, ink, image, ratio, projection });
  }

  private paint(now: number): void {
    const { canvas, tools, cursor } = this;
    const { frame, scene } = this.workbench;
    if (!frame) return;
    const { image, ratio, projection } = this.backdropOf(frame, getComputedStyle(this.readout).color);
    if (canvas.width !== image.width || canvas.height !== image.height)
      [canvas.width, canvas.height] = [image.width, image.height];
    const onWell = cursor && tools.wellAt(cursor, projection) >= 0;
    Object.assign(canvas.style, {
      width: `${canvas.width / ratio}px`,
      touchAction: tools.tool === 'inspect' ? 'auto' : 'none',
      cursor: onWell ? 'grab' : '',
    });
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    context.reset();
    context.drawImage(image, 0, 0);
    context.scale(ratio, ratio);
    if (frame.particles.length > 0) {
      const moves = !matchMedia('(prefers-reduced-motion)').matches;
      const longest = Math.max(...frame.particles.map(({ times }) => times[times.length - 1]));
      drawParticles(
        context,
        projection,
        frame.particles,
        moves ? longest * ((now / PARTICLE_MILLISECONDS) % 1) : 0,
      );
      if (moves) this.repaint();
    }
    Object.assign(context, {
      strokeStyle: '#fff5',
      lineWidth: 2 * tools.brush.radius,
      lineCap: 'round',
      lineJoin: 'round',
    });
    context.beginPath();
    for (const pixel of tools.trail) context.lineTo(...pixel);
    context.stroke();
    drawWells(context, projection, scene.wells);
    if (cursor) drawCursor(context, ...cursor, tools.tool === 'paint' && !onWell ? tools.brush.radius : 4);
  }
}

function describe(
  { indices, conductivity, head, pressureHead, speed, saturation }: Reading,
  point: readonly number[],
): string {
  const place = `${indices.map((_, axis) => `${'xyz'[axis]} ${label(point[axis], Math.abs(point[axis]) < 1e4 ? 4 : 8)}`).join(', ')} (cell ${indices.join(', ')})`;
  if (Number.isNaN(head)) return `${place}: inactive`;
  const wetness =
    saturation === undefined
      ? []
      : [`pressure head ${label(pressureHead, 4)}`, `saturation ${label(saturation, 3)}`];
  return `${place}: ${[`conductivity ${label(conductivity, 3)}`, `head ${label(head, 6)}`, `Darcy flux ${label(speed, 3)}`, ...wetness].join(', ')}`;
}
