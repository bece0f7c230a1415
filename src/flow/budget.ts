import type { Domain } from '../problem/domain.js';
import type { InAndOut, Sources } from '../problem/forcing.js';
import { SIDES } from '../problem/sides.js';
import type { Side } from '../problem/types.js';

/** Where the water comes in and goes out, in volume per time. */
export interface BudgetParts {
  /** Through given heads and fluxes. */
  boundaries: Record<Side, InAndOut>;
  fixedHead: InAndOut;
  headDependent: InAndOut;
  source: InAndOut;
  /** In the order of the problem's wells. */
  wells: InAndOut[];
}

/** Volumes per time, over boundaries, fixed cells, wells and sources. */
export interface Budget extends InAndOut, BudgetParts {
  /** Inflow minus outflow, as a fraction of the larger. */
  discrepancy: number;
}

/** @param linkFlows Into each link's cell. */
export function waterBudget(
  { links, headFaces }: Domain,
  { tally }: Sources,
  linkFlows: Float64Array,
): Budget {
  const parts: BudgetParts = {
    ...structuredClone(tally),
    fixedHead: { inflow: 0, outflow: 0 },
    headDependent: { inflow: 0, outflow: 0 },
  };
  let link = 0;
  const add = (part: InAndOut): void => {
    const flow = linkFlows[link++];
    if (flow > 0) part.inflow += flow;
    else part.outflow -= flow;
  };
  SIDES.forEach((side, index) => {
    for (let face = 0; face < headFaces[index]; face++) add(parts.boundaries[side]);
  });
  while (link < linkFlows.length)
    add(links.donors[link] === links.cells[link] ? parts.headDependent : parts.fixedHead);
  const [inflow, outflow] = (['inflow', 'outflow'] as const).map((key) =>
    budgetItems(parts).reduce((sum, [, part]) => sum + part[key], 0),
  );
  return { inflow, outflow, discrepancy: (inflow - outflow) / (Math.max(inflow, outflow) || 1), ...parts };
}

/** The parts by name, with each well as one. */
export function budgetItems({
  boundaries,
  fixedHead,
  headDependent,
  source,
  wells,
}: BudgetParts): [string, InAndOut][] {
  return [
    ...Object.entries({ ...boundaries, fixedHead, headDependent, source }),
    ...wells.map((well, index): [string, InAndOut] => [`wells[${index}]`, well]),
  ];
}
