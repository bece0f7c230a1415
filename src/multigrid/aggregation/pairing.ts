/**
 * Pairwise aggregation, after Notay (2010). The quality of a pair is q = 1 / (w (1/Dᵢ + 1/Dⱼ)), where w joins the
 * two and D is the diagonal. It bounds how badly a level head can stand for the pair, so less is better.
 */
import type { LevelNetwork, Network } from './network.js';
import { Quotient, UNGROUPED, type Grouping } from './quotient.js';

const WORST_PAIR = 8;
const WORST_JOIN = 3;
/** A node whose leak is this share of its diagonal is settled by the smoother alone. */
const DOMINANT_LEAK = 0.25;
/** Two passes normally make a level. Further ones, with looser bounds, run until it is this much smaller. */
const LEAST_REDUCTION = 2.5;
const MAX_PASSES = 6;
const UNDECIDED = -2;

/** The grouping is valid until the next level's is made. */
export function aggregate(level: LevelNetwork): Grouping {
  const { scratch } = level;
  const [parents, totals] = [scratch.ints('parents', level.count), scratch.floats('totals', level.count)];
  const candidates = markCandidates(level, parents);
  let count = pairUp(level, level.diagonal, parents, totals, 1);
  for (let pass = 2; pass === 2 || (pass <= MAX_PASSES && count * LEAST_REDUCTION > candidates); pass++) {
    const groups = new Quotient(level, { count, parents });
    const merged = scratch.ints('merged', count).fill(UNDECIDED);
    count = pairUp(groups, groups.sum(level.diagonal, 'sums'), merged, totals, 2 ** (pass - 2));
    regroup(parents, merged);
  }
  return { count, parents };
}

function markCandidates({ leak, diagonal }: LevelNetwork, parents: Int32Array): number {
  let count = 0;
  for (let node = 0; node < parents.length; node++) {
    const settled = leak[node] >= DOMINANT_LEAK * diagonal[node];
    parents[node] = settled ? UNGROUPED : UNDECIDED;
    if (!settled) count++;
  }
  return count;
}

function regroup(parents: Int32Array, merged: Int32Array): void {
  for (let node = 0; node < parents.length; node++)
    if (parents[node] !== UNGROUPED) parents[node] = merged[parents[node]];
}

/** Gives each undecided node a group: with its best free neighbour, else in a neighbour's group, else alone. */
function pairUp(
  network: Network,
  diagonal: Float32Array,
  parents: Int32Array,
  groupDiagonal: Float32Array,
  slack: number,
): number {
  const { neighbours, weights } = network;
  let count = 0;
  for (let node = 0; node < parents.length; node++) {
    if (parents[node] !== UNDECIDED) continue;
    // These are 1/q. A later neighbour must be clearly better, so that rounding does not scatter a regular pattern.
    let pairStrength = 1 / (slack * WORST_PAIR);
    let joinStrength = 1 / (slack * WORST_JOIN);
    let partner = -1;
    let host = -1;
    const ownInverse = 1 / diagonal[node];
    for (let edge = 0, edges = network.visit(node); edge < edges; edge++) {
      const other = neighbours[edge];
      const group = parents[other];
      if (group === UNGROUPED) continue;
      // A group counts as a whole, or a weak member would tie two strong nodes together.
      const strength =
        weights[edge] * (ownInverse + 1 / (group === UNDECIDED ? diagonal[other] : groupDiagonal[group]));
      if (group === UNDECIDED && strength > pairStrength) {
        partner = other;
        pairStrength = 1.001 * strength;
      } else if (group !== UNDECIDED && strength > joinStrength) {
        host = group;
        joinStrength = strength;
      }
    }
    if (partner < 0 && host >= 0) {
      parents[node] = host;
      groupDiagonal[host] += diagonal[node];
      continue;
    }
    if (partner >= 0) parents[partner] = count;
    groupDiagonal[count] = diagonal[node] + (partner >= 0 ? diagonal[partner] : 0);
    parents[node] = count++;
  }
  return count;
}
