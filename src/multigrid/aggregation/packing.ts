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

/** Gives each node the first colour that none of its neighbours has, and returns how many have each. */
function colourNodes(
  { count, starts, allNeighbours }: StoredNetwork,
  colours: Int32Array,
  takenFor: Int32Array,
): number[] {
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
  return sizes;
}

export function placeByColour(network: StoredNetwork): Placement {
  const { count, starts, scratch, side } = network;
  const colours = scratch.ints('merged', count).fill(-1);
  const sizes = colourNodes(network, colours, scratch.ints('places', count + 1).fill(-1));
  let end = RESERVED;
  const ranges = sizes.map((size) => [end, (end += roundUp(size, SLICE))] as const);
  const next = Int32Array.from(ranges, ([first]) => first);
  const slots = scratch.ints(`slots${side}`, count);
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

/** The lengths of two lists, and what writes them into zeros. */
export interface Packing {
  readonly lengths: readonly [number, number];
  write(first: Uint32Array, second: Uint32Array): void;
}

/** The links and the values. */
export function packGraph(network: StoredNetwork, { layout: { span }, slots }: Placement): Packing {
  const { count, starts } = network;
  const depths = new Int32Array(span / SLICE + 1).fill(0);
  for (let node = 0; node < count; node++) {
    const slice = Math.floor(slots[node] / SLICE);
    depths[slice] = Math.max(depths[slice], starts[node + 1] - starts[node]);
  }
  const length = span + SLICE + SLICE * depths.reduce((a, b) => a + b);
  return {
    lengths: [length, length],
    write: (links, values) =>
      writeGraph(network, slots, depths, links, new Float32Array(values.buffer, values.byteOffset, length)),
  };
}

/** Padding points at the reserved slot. */
function writeGraph(
  network: StoredNetwork,
  slots: Int32Array,
  depths: Int32Array,
  links: Uint32Array,
  values: Float32Array,
): void {
  const { count, starts, allNeighbours, allWeights, leak } = network;
  for (
    let slice = 0, first = SLICE * depths.length;
    slice < depths.length;
    first += SLICE * depths[slice++]
  ) {
    for (let lane = 0; lane < SLICE; lane++) links[SLICE * slice + lane] = first + lane;
  }
  for (let node = 0; node < count; node++) {
    values[slots[node]] = leak[node];
    for (let edge = starts[node], at = links[slots[node]]; edge < starts[node + 1]; edge++, at += SLICE) {
      links[at] = slots[allNeighbours[edge]];
      values[at] = allWeights[edge];
    }
  }
}

/** The members and the parents. */
export function packTransfers(
  groups: Quotient,
  fine: Pick<Placement, 'layout' | 'slots'>,
  coarse: Placement,
): Packing {
  return {
    lengths: [coarse.layout.span + 1 + groups.members.length, 2 * fine.layout.black],
    write: (members, parents) => writeTransfers(groups, fine, coarse, members, parents),
  };
}

function writeTransfers(
  groups: Quotient,
  fine: Pick<Placement, 'slots'>,
  coarse: Placement,
  members: Uint32Array,
  parents: Uint32Array,
): void {
  const { count, starts, members: nodes } = groups;
  const { span } = coarse.layout;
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
}
