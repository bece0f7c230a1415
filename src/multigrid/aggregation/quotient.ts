import { StoredNetwork, type LevelNetwork, type Network } from './network.js';

/** A node that belongs to no group, and is left to the smoother. */
export const UNGROUPED = -1;

const LEAST_WEIGHT = 2 ** -126;

export interface Grouping {
  readonly count: number;
  /** Each node's group. */
  readonly parents: Int32Array;
}

/** The network of a level's groups. An edge is the sum of those between two groups, so flux form holds. */
export class Quotient implements Network {
  readonly count: number;
  readonly maxEdges: number;
  readonly neighbours: Int32Array;
  readonly weights: Float32Array;
  /** Group g's members are listed from `starts[g]` to `starts[g + 1]`. */
  readonly starts: Int32Array;
  readonly members: Int32Array;
  readonly parents: Int32Array;
  /** The weight of the edges from the last group visited to ungrouped nodes. */
  private lost = NaN;
  /** While a group is visited: its weight to the ungrouped nodes, and then to each group. Otherwise zeros. */
  private readonly totals: Float32Array;

  constructor(
    private readonly fine: LevelNetwork,
    { count, parents }: Grouping,
  ) {
    [this.count, this.maxEdges, this.parents] = [count, fine.maxEdges, parents];
    [this.neighbours, this.weights, this.totals] = [
      new Int32Array(count + 1),
      new Float32Array(count),
      fine.scratch.floats('places', count + 1).fill(0),
    ];
    const starts = fine.scratch.ints('groupStarts', count + 2).fill(0);
    countMembers(parents, starts);
    runningSum(starts);
    [this.starts, this.members] = [starts, fine.scratch.ints('members', starts[count + 1])];
    listMembers(parents, starts, this.members);
  }

  /** No branch depends on the rock, where half of them would be mispredicted. */
  visit(group: number): number {
    const { fine, parents, members, neighbours, weights, totals } = this;
    const { neighbours: fineNeighbours, weights: fineWeights } = fine;
    let count = 0;
    // So that neither seems new.
    totals[0] = totals[group + 1] = LEAST_WEIGHT;
    for (let member = this.starts[group], end = this.starts[group + 1]; member < end; member++) {
      for (let edge = fine.visit(members[member]) - 1; edge >= 0; edge--) {
        const other = parents[fineNeighbours[edge]];
        const before = totals[other + 1];
        neighbours[count] = other;
        count += +(before === 0);
        totals[other + 1] = before + fineWeights[edge];
      }
    }
    for (let edge = 0; edge < count; edge++) {
      weights[edge] = totals[neighbours[edge] + 1];
      totals[neighbours[edge] + 1] = 0;
    }
    this.lost = totals[0] - LEAST_WEIGHT;
    totals[group + 1] = 0;
    return count;
  }

  /** For each group, the sum over its members. */
  sum(values: Float32Array, name: string): Float32Array {
    const { starts, members } = this;
    const sums = this.fine.scratch.floats(name, this.count);
    for (let group = 0; group < sums.length; group++) {
      let sum = 0;
      for (let member = starts[group]; member < starts[group + 1]; member++) sum += values[members[member]];
      sums[group] = sum;
    }
    return sums;
  }

  /** PᵀAP for a piecewise-constant P. Ungrouped nodes stay at zero, so edges to them become leak. */
  toLevel(): StoredNetwork {
    const { count } = this;
    const [{ scratch }, side] = [this.fine, 1 - this.fine.side];
    const leak = this.sum(this.fine.leak, `leak${side}`);
    const [diagonal, starts] = [
      scratch.floats(`diagonal${side}`, count),
      scratch.ints(`starts${side}`, count + 1),
    ];
    // Pages that are never written take no memory.
    const [allNeighbours, allWeights] = [
      scratch.ints(`neighbours${side}`, this.maxEdges),
      scratch.floats(`weights${side}`, this.maxEdges),
    ];
    this.listEdges(starts, allNeighbours, allWeights, leak, diagonal);
    return new StoredNetwork(starts, allNeighbours, allWeights, leak, diagonal, scratch, side);
  }

  private listEdges(
    starts: Int32Array,
    allNeighbours: Int32Array,
    allWeights: Float32Array,
    leak: Float32Array,
    diagonal: Float32Array,
  ): void {
    const { count, neighbours, weights } = this;
    starts[0] = 0;
    for (let group = 0, used = 0; group < count; group++) {
      const edges = this.visit(group);
      let total = (leak[group] += this.lost);
      for (let edge = 0; edge < edges; edge++, used++) {
        allNeighbours[used] = neighbours[edge];
        total += allWeights[used] = weights[edge];
      }
      diagonal[group] = total;
      starts[group + 1] = used;
    }
  }
}

// One loop to a function: V8 compiles a hot loop on the fly, and throws that away at the next loop of the same call.

function countMembers(parents: Int32Array, starts: Int32Array): void {
  for (let node = 0; node < parents.length; node++)
    if (parents[node] !== UNGROUPED) starts[parents[node] + 2]++;
}

function runningSum(values: Int32Array): void {
  for (let index = 1; index < values.length; index++) values[index] += values[index - 1];
}

function listMembers(parents: Int32Array, starts: Int32Array, members: Int32Array): void {
  for (let node = 0; node < parents.length; node++)
    if (parents[node] !== UNGROUPED) members[starts[parents[node] + 1]++] = node;
}
