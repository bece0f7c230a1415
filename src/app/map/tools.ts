/** What pressing on the map does. The pointer and the keyboard both come here. */
import { lengthAlong } from '../geometry.js';
import type { Point, Scene } from '../scene.js';
import type { Workbench } from '../workbench.js';
import { WELL_RADIUS } from './overlay.js';
import type { Projection } from './projection.js';

export const TOOLS = { inspect: 'Inspect', paint: 'Paint', wells: 'Wells', particles: 'Particles' } as const;

const MAX_STROKE_POINTS = 5000;
const MAX_PARTICLES = 1000;
const RING = 24;

type Pixel = readonly [number, number];

export class Tools {
  tool: keyof typeof TOOLS = matchMedia('(pointer: coarse)').matches ? 'inspect' : 'paint';
  /** The radius is in pixels. */
  brush = { radius: 14, conductivity: 0.001 };
  /** Of the stroke under way, for the map to show before the engine has. */
  trail: Pixel[] = [];
  private gesture: ((pixel: Pixel, projection: Projection) => void) | undefined;

  constructor(private readonly workbench: Workbench) {}

  get isPressed(): boolean {
    return this.gesture !== undefined;
  }

  wellAt([x, y]: Pixel, projection: Projection): number {
    return this.workbench.scene.wells.findLastIndex(({ position }) => {
      const [wellX, wellY] = projection.toPixel(position);
      return Math.hypot(wellX - x, wellY - y) <= WELL_RADIUS + 6;
    });
  }

  press(pixel: Pixel, projection: Projection): void {
    const { workbench, tool } = this;
    let well = this.wellAt(pixel, projection);
    if (tool === 'particles')
      return well >= 0
        ? this.surround(workbench.scene.wells[well], projection)
        : this.begin(this.releasing(), pixel, projection);
    if (well < 0 && tool === 'wells') well = this.addWell(projection.toPoint(...pixel)) - 1;
    if (well >= 0) this.gesture = this.dragging(well);
    else if (tool === 'paint') this.begin(this.painting(projection), pixel, projection);
  }

  move(pixel: Pixel, projection: Projection): void {
    this.gesture?.(pixel, projection);
  }

  release(): void {
    [this.gesture, this.trail] = [undefined, []];
  }

  /** It takes a sixth of what flows through the model, which shows in any units. Returns how many there now are. */
  addWell(position: Point): number {
    const { scene, outcome } = this.workbench;
    const rate = -Number(((outcome?.report.budget.inflow || 6) / 6).toPrecision(1));
    this.workbench.edit({ wells: [...scene.wells, { position, rate }] });
    return scene.wells.length + 1;
  }

  private begin(gesture: NonNullable<Tools['gesture']>, pixel: Pixel, projection: Projection): void {
    (this.gesture = gesture)(pixel, projection);
  }

  private painting({ plane, pixel: sizes }: Projection): NonNullable<Tools['gesture']> {
    const { radius, conductivity } = this.brush;
    const [{ strokes }, points] = [this.workbench.scene, [] as Point[]];
    const stroke = { normal: plane.normal, radii: sizes.map((size) => radius * size) as Point, conductivity };
    return (pixel, projection) => {
      const last = this.trail.at(-1);
      if (
        (last && Math.hypot(pixel[0] - last[0], pixel[1] - last[1]) < radius / 3) ||
        points.length === MAX_STROKE_POINTS
      )
        return;
      this.trail.push(pixel);
      points.push(projection.toPoint(...pixel).map((place) => Number(place.toPrecision(9))) as Point);
      this.workbench.edit({ strokes: [...strokes, { ...stroke, points: [...points] }] }, true);
    };
  }

  private dragging(index: number): NonNullable<Tools['gesture']> {
    return (pixel, projection) => {
      const { wells } = this.workbench.scene;
      const { normal } = projection.plane;
      const position = projection.toPoint(...pixel).with(normal, wells[index].position[normal]) as Point;
      this.workbench.edit({ wells: wells.with(index, { ...wells[index], position }) }, true);
    };
  }

  private releasing(): NonNullable<Tools['gesture']> {
    let last: Pixel | undefined;
    return (pixel, projection) => {
      if (last && Math.hypot(pixel[0] - last[0], pixel[1] - last[1]) < 10) return;
      last = pixel;
      this.addParticles([projection.toPoint(...pixel)]);
    };
  }

  /** A ring just outside the well's cell, going the way that leads away from it. */
  private surround({ position, rate }: Scene['wells'][number], { geometry, plane }: Projection): void {
    const reach = (axis: number): number => (1.5 * lengthAlong(geometry, axis)) / geometry.cells[axis];
    const ring = Array.from({ length: RING }, (_, index): Point => {
      const [angle, point] = [(2 * Math.PI * (index + 0.5)) / RING, [...position] as Point];
      point[plane.across] += reach(plane.across) * Math.cos(angle);
      point[plane.up] += reach(plane.up) * Math.sin(angle);
      return point;
    });
    this.workbench.view = { ...this.workbench.view, backward: rate < 0 };
    this.addParticles(ring);
  }

  private addParticles(points: readonly Point[]): void {
    this.workbench.look({ particles: [...this.workbench.view.particles, ...points].slice(-MAX_PARTICLES) });
  }
}
