/** What `method: "auto"` runs. */
import { isFree, type Domain } from '../problem/domain.js';
import { AXES, coordinate } from '../problem/grid.js';
import { sampleAt } from '../problem/samples.js';
import { resolveMethod, type NamedParts, type Preset } from './parts.js';

export interface Choice extends NamedParts {
  /** For the report. */
  readonly reason: string;
}

const SAMPLES = 3000;
/** Neighbours whose conductivities differ by more than this make a sharp face. So does a closed one. */
const SHARP_RATIO = 1000;
/** Semicoarsening drops cells without regard to the rock, and fails when more faces than this are sharp. */
const MOST_SHARP = 0.015;

/** In a plane, two CG steps on these levels halve the iterations of a rough medium. In 3-D they do not pay. */
const PLANE_CYCLE = ['V', 'V', 'K', 'V', 'V', 'K', 'V', 'V', 'K', 'V'] as const;

/** Semicoarsening sets up several times faster and iterates twice as fast, so it is tried where it may do. */
export function chooseMethod(domain: Domain): Choice {
  const [share, finding] = surveyFaces(domain);
  if (share > MOST_SHARP) return choice('aggregation', finding);
  const geometric = choice('mgcg', `only ${finding}`);
  const isPlane = domain.medium.grid.cells.includes(1);
  return isPlane ? { ...geometric, parts: { ...geometric.parts, cycle: PLANE_CYCLE } } : geometric;
}

/** Newton asks for few digits at a time, and storage helps, so semicoarsening serves rougher rock than in steady flow. */
export function chooseMethodInTime(domain: Domain): Choice {
  const [share, finding] = surveyFaces(domain);
  return share > 4 * MOST_SHARP ? choice('aggregation', finding) : choice('pfmg', `only ${finding}`);
}

/** What takes over when a choice converges poorly, if anything does. */
export function fallbackFrom({ name }: NamedParts): Choice | undefined {
  return name === 'aggregation'
    ? undefined
    : choice('aggregation', `${name} converged poorly, and this went on from its heads`);
}

function choice(preset: Preset, reason: string): Choice {
  return { ...resolveMethod(preset), reason };
}

/** The sharp share of the faces between a free cell and any other, in an even sample of the grid. */
function surveyFaces(domain: Domain): [share: number, finding: string] {
  const { grid, conductivity } = domain.medium;
  let [faces, sharp] = [0, 0];
  for (let sample = 0; sample < Math.min(SAMPLES, grid.count); sample++) {
    const cell = grid.count <= SAMPLES ? sample : Math.floor(grid.count * ((sample * Math.SQRT2) % 1));
    for (const axis of AXES) {
      const next = cell + grid.strides[axis];
      if (coordinate(grid, cell, axis) + 1 === grid.cells[axis]) continue;
      const freeEnds = Number(isFree(domain, cell)) + Number(isFree(domain, next));
      if (freeEnds === 0) continue;
      const ratio = sampleAt(conductivity[axis], cell) / sampleAt(conductivity[axis], next);
      faces++;
      if (freeEnds === 1 || !(ratio < SHARP_RATIO && ratio > 1 / SHARP_RATIO)) sharp++;
    }
  }
  const share = sharp / (faces || 1);
  return [
    share,
    `${(100 * share).toFixed(1)}% of the faces are closed or have a contrast above ${SHARP_RATIO}`,
  ];
}
