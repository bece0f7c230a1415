/** Puts the host's networks into the form that src/backend/verbs/graph.ts describes. */
import { listLayout, roundUp, type Layout } from '../../backend/layout.js';
import { SLICE } from '../../backend/verbs.js';
import type { StoredNetwork } from './network.js';
import type { Quotient } from './quotient.js';

/** Where a level's nodes lie on the device. */
export interface Placement {
  readonly layout: Layout;
  readonly slots: Int32Array;
  /** The slots of each colour. No two nodes of one colour are neighbours. */
  readonly ranges: readonly (readonly [number, number])[];
}

/** Slot 0 holds no node and stays zero. It is the parent of nodes that have none. */
const RESERVED = SLICE;
const WINDOW = 2048;
const SORTED_DEGREES = 64;

export function placeInOrder(count: number): Placement {
  return {
    layout: listLayout(RESERVED + count),
    slots: Int32Array.from({ length: count }, (_, node) => RESERVED + node),
    ranges: [],
  };
}

/** Gives each node the first colour that none of its neighbours has. */
export function placeByColour({ count, starts, allNeighbours }: StoredNetwork): Placement {
  const colours = new Int32Array(count).fill(-1);
  const takenFor = new Int32Array(count + 1).fill(-1);
  const sizes: number[] = [];
  for (let node = 0; node < count; node++) {
    for (let edge = starts[node]; edge < starts[node + 1]; edge++)
      takenFor[colours[allNeighbours[edge]] + 1] = node;
    let colour = 0;
    while (takenFor[colour + 1] === node) colour++;
    colours[node] = colour;
    if (colour === sizes.length) sizes.push(0);
    sizes[colour]++;
  }
  let end = RESERVED;
  const ranges = sizes.map((size) => [end, (end += roundUp(size, SLICE))] as const);
  const next = Int32Array.from(ranges, ([first]) => first);
  const slots = new Int32Array(count);
  for (let first = 0; first < count; first += WINDOW)
    placeWindow(first, Math.min(first + WINDOW, count), starts, colours, next, slots);
  return { layout: listLayout(end), slots, ranges };
}

/** Nearby nodes go in order of their number of edges, so that the nodes of a slice need little padding. */
function placeWindow(
  first: number,
  end: number,
  starts: Int32Array,
  colours: Int32Array,
  next: Int32Array,
  slots: Int32Array,
): void {
  // A list for each degree, linked through `slots`.
  const lasts = new Int32Array(SORTED_DEGREES).fill(-1);
  for (let node = end - 1; node >= first; node--) {
    const degree = Math.min(starts[node + 1] - starts[node], SORTED_DEGREES - 1);
    slots[node] = lasts[degree];
    lasts[degree] = node;
  }
  for (let degree = 0; degree < SORTED_DEGREES; degree++) {
    for (let node = lasts[degree]; node >= 0;) {
      const following = slots[node];
      slots[node] = next[colours[node]]++;
      node = following;
    }
  }
}

export function packGraph(
  network: StoredNetwork,
  { layout: { span }, slots }: Placement,
): [links: Uint32Array, values: Float32Array] {
  const { count, starts, allNeighbours, allWeights, leak } = network;
  const depths = new Int32Array(span / SLICE + 1).fill(0);
  for (let node = 0; node < count; node++) {
    const slice = Math.floor(slots[node] / SLICE);
    depths[slice] = Math.max(depths[slice], starts[node + 1] - starts[node]);
  }
  const length = span + SLICE + SLICE * depths.reduce((a, b) => a + b);
  // Padding points at the reserved slot.
  const [links, values] = [new Uint32Array(length), new Float32Array(length)];
  for (let slice = 0, first = span + SLICE; slice < depths.length; first += SLICE * depths[slice++]) {
    for (let lane = 0; lane < SLICE; lane++) links[SLICE * slice + lane] = first + lane;
  }
  for (let node = 0; node < count; node++) {
    values[slots[node]] = leak[node];
    for (let edge = starts[node], at = links[slots[node]]; edge < starts[node + 1]; edge++, at += SLICE) {
      links[at] = slots[allNeighbours[edge]];
      values[at] = allWeights[edge];
    }
  }
  return [links, values];
}

export function packTransfers(
  groups: Quotient,
  fine: Pick<Placement, 'layout' | 'slots'>,
  coarse: Placement,
): [members: Uint32Array, parents: Uint32Array] {
  const { count, starts, members: nodes } = groups;
  const { span } = coarse.layout;
  const [members, parents] = [
    new Uint32Array(span + 1 + nodes.length).fill(0),
    new Uint32Array(2 * fine.layout.black),
  ];
  for (let group = 0; group < count; group++)
    members[coarse.slots[group] + 1] = starts[group + 1] - starts[group];
  members[0] = span + 1;
  for (let slot = 0; slot < span; slot++) members[slot + 1] += members[slot];
  for (let group = 0; group < count; group++) {
    const slot = coarse.slots[group];
    for (let member = starts[group], at = members[slot]; member < starts[group + 1]; member++, at++) {
      members[at] = fine.slots[nodes[member]];
      parents[members[at]] = slot;
    }
  }
  return [members, parents];
}
