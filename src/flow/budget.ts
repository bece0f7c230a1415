import type { Model } from '../problem/model.js';

/** Volumes per time, over boundaries, fixed cells, wells and sources. */
export interface Budget {
  inflow: number;
  /** Positive, like `inflow`. */
  outflow: number;
  /** Inflow minus outflow, as a fraction of the larger. */
  discrepancy: number;
}

export function waterBudget({ domain, forcing }: Model, head: Float64Array): Budget {
  const { cells, conductances, heads } = domain.links;
  let { inflow, outflow } = forcing;
  for (let link = 0; link < cells.length; link++) {
    const flow = conductances[link] * (heads[link] - head[cells[link]]);
    if (flow > 0) inflow += flow;
    else outflow -= flow;
  }
  return { inflow, outflow, discrepancy: (inflow - outflow) / (Math.max(inflow, outflow) || 1) };
}
