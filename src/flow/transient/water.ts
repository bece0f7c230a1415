/** What the soil holds, on the host. */
import { SOIL_FIELDS } from '../../backend/verbs.js';
import { isFree, type Domain } from '../../problem/domain.js';
import { centreElevations, forEachRow } from '../../problem/grid.js';
import { sampleAt } from '../../problem/samples.js';
import { saturationAt, type SoilSamples } from '../../problem/soil.js';

function forEachCell(
  { medium: { grid } }: Domain,
  visit: (cell: number, volume: number, elevation: number) => void,
): void {
  const [[dx, dy, dz], elevations] = [grid.widths, centreElevations(grid)];
  forEachRow(grid, (start, j, k) => {
    for (let i = 0; i < dx.length; i++) visit(start + i, dx[i] * dy[j] * dz[k], elevations[k]);
  });
}

/** The soil array of the kernels, with its volumes times the medium's scale. It is zero where no head is sought. */
export function soilFields(domain: Domain, soil: SoilSamples): Float64Array {
  const { grid, scale } = domain.medium;
  const all = new Float64Array(SOIL_FIELDS.length * grid.count);
  const views = SOIL_FIELDS.map((name, index) => [name, all.subarray(index * grid.count)] as const);
  const fields = Object.fromEntries(views) as Record<(typeof SOIL_FIELDS)[number], Float64Array>;
  forEachCell(domain, (cell, volume, elevation) => {
    if (!isFree(domain, cell)) return;
    fields.poreVolume[cell] = scale * volume * sampleAt(soil.porosity, cell);
    fields.elasticVolume[cell] = scale * volume * sampleAt(soil.specificStorage, cell);
    fields.elevation[cell] = elevation;
    fields.alpha[cell] = sampleAt(soil.alpha, cell);
    fields.n[cell] = sampleAt(soil.n, cell);
    fields.m[cell] = 1 - 1 / fields.n[cell];
    fields.residualSaturation[cell] = sampleAt(soil.residualSaturation, cell);
    fields.saturationRange[cell] = sampleAt(soil.maxSaturation, cell) - fields.residualSaturation[cell];
  });
  return all;
}

/** NaN where the head is. */
export function saturations(domain: Domain, soil: SoilSamples, head: Float64Array): Float64Array {
  const saturation = new Float64Array(head.length);
  forEachCell(domain, (cell, _, elevation) => {
    saturation[cell] = Number.isNaN(head[cell]) ? NaN : saturationAt(soil, cell, head[cell] - elevation);
  });
  return saturation;
}

/** Summed cell by cell, since the change may be a tiny share of all the water. */
export function storageChange(
  domain: Domain,
  soil: SoilSamples,
  before: Float64Array,
  after: Float64Array,
): number {
  const content = (cell: number, pressure: number): number =>
    saturationAt(soil, cell, pressure) *
    (sampleAt(soil.porosity, cell) + sampleAt(soil.specificStorage, cell) * pressure);
  let change = 0;
  forEachCell(domain, (cell, volume, elevation) => {
    if (isFree(domain, cell))
      change += volume * (content(cell, after[cell] - elevation) - content(cell, before[cell] - elevation));
  });
  return change;
}
