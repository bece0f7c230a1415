import { StoredNetwork, type LevelNetwork, type Network } from './network.js';

/** A node that belongs to no group, and is left to the smoother. */
export const UNGROUPED = -1;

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
  private lost = 0;
  /** Where each neighbour stood in the list when it was last there. */
  private readonly places: Int32Array;

  constructor(
    private readonly fine: LevelNetwork,
    { count, parents }: Grouping,
  ) {
    [this.count, this.maxEdges, this.parents] = [count, fine.maxEdges, parents];
    [this.neighbours, this.weights, this.places] = [
      new Int32Array(count),
      new Float32Array(count),
      new Int32Array(count).fill(0),
    ];
    const starts = new Int32Array(count + 2).fill(0);
    for (let node = 0; node < parents.length; node++)
      if (parents[node] !== UNGROUPED) starts[parents[node] + 2]++;
    for (let group = 0; group < count; group++) starts[group + 2] += starts[group + 1];
    const members = new Int32Array(starts[count + 1]);
    for (let node = 0; node < parents.length; node++)
      if (parents[node] !== UNGROUPED) members[starts[parents[node] + 1]++] = node;
    [this.starts, this.members] = [starts, members];
  }

  visit(group: number): number {
    const { fine, parents, members, neighbours, weights, places } = this;
    const { neighbours: fineNeighbours, weights: fineWeights } = fine;
    let count = 0;
    let lost = 0;
    for (let member = this.starts[group], end = this.starts[group + 1]; member < end; member++) {
      for (let edge = fine.visit(members[member]) - 1; edge >= 0; edge--) {
        const other = parents[fineNeighbours[edge]];
        if (other === group) continue;
        if (other === UNGROUPED) lost += fineWeights[edge];
        else if (places[other] < count && neighbours[places[other]] === other)
          weights[places[other]] += fineWeights[edge];
        else {
          places[other] = count;
          neighbours[count] = other;
          weights[count++] = fineWeights[edge];
        }
      }
    }
    this.lost = lost;
    return count;
  }

  /** For each group, the sum over its members. */
  sum(values: Float32Array): Float32Array {
    const { starts, members } = this;
    const sums = new Float32Array(this.count);
    for (let group = 0; group < sums.length; group++) {
      let sum = 0;
      for (let member = starts[group]; member < starts[group + 1]; member++) sum += values[members[member]];
      sums[group] = sum;
    }
    return sums;
  }

  /** PᵀAP for a piecewise-constant P. Ungrouped nodes stay at zero, so edges to them become leak. */
  toLevel(): StoredNetwork {
    const { count, neighbours, weights } = this;
    const [leak, diagonal, starts] = [
      this.sum(this.fine.leak),
      new Float32Array(count),
      new Int32Array(count + 1),
    ];
    // Pages that are never written take no memory.
    const [allNeighbours, allWeights] = [new Int32Array(this.maxEdges), new Float32Array(this.maxEdges)];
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
    return new StoredNetwork(starts, allNeighbours, allWeights, leak, diagonal);
  }
}
