import { listLayout, slotOfCell, type Layout } from '../../backend/layout.js';
import type { LinkLists } from '../../backend/verbs.js';
import type { Workspace } from '../../backend/workspace.js';
import type { Domain } from '../../problem/domain.js';
import { inflowPermeabilities } from '../../problem/link-flows.js';
import type { SoilSamples } from '../../problem/soil.js';

/** Puts a domain's links on the device, each with the k_r that applies when water comes in through it. */
export function storeLinks(
  workspace: Workspace,
  layout: Layout,
  domain: Domain,
  soil: SoilSamples,
): LinkLists {
  const { scale } = domain.medium;
  const { cells, conductances, heads } = domain.links;
  const permeabilities = inflowPermeabilities(domain, soil);
  const order = Uint32Array.from(cells.keys()).sort((a, b) => cells[a] - cells[b]);
  const [runs, given] = [[] as number[], new Float64Array(3 * order.length + 1)];
  order.forEach((link, place) => {
    if (place === 0 || cells[link] !== cells[order[place - 1]])
      runs.push(place, slotOfCell(layout, cells[link]));
    given[3 * place] = scale * conductances[link];
    given[3 * place + 1] = heads[link];
    given[3 * place + 2] = permeabilities[link];
  });
  const lists = {
    cellCount: runs.length / 2,
    runs: workspace.array(listLayout(runs.push(order.length)), 'u32'),
    given: workspace.array(listLayout(given.length), 'f64'),
    flows: workspace.array(listLayout(order.length + 1), 'f64'),
  };
  workspace.backend.writeSlots(lists.runs, Uint32Array.from(runs));
  workspace.backend.writeSlots(lists.given, given);
  return lists;
}
