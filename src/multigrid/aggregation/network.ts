/** Levels as the host sees them while it sets up: networks of conductances. */
import type { Backend, Operator } from '../../backend/backend.js';
import type { Grid } from '../../problem/grid.js';
import type { Domain } from '../../problem/domain.js';
import { forEachRowOfFaces } from '../../problem/faces.js';

export interface Network {
  readonly count: number;
  /** No fewer than the network has, counting both directions. */
  readonly maxEdges: number;
  /** Puts a node's edges at the start of `neighbours` and `weights`, and returns how many there are. */
  visit(node: number): number;
  readonly neighbours: Int32Array;
  readonly weights: Float32Array;
}

/** A network that is a level, and not a stage on the way to one. */
export interface LevelNetwork extends Network {
  readonly leak: Float32Array;
  readonly diagonal: Float32Array;
}

/** The finest level, whose nodes are the cells. Those that are not free have no edges and no leak. */
export class GridNetwork implements LevelNetwork {
  readonly count: number;
  readonly maxEdges: number;
  readonly neighbours = new Int32Array(6);
  readonly weights = new Float32Array(6);
  readonly diagonal: Float32Array;
  private readonly strides: Int32Array;

  /** @param faces Three for each cell. */
  private constructor(
    grid: Grid,
    readonly leak: Float32Array,
    private readonly faces: Float32Array,
  ) {
    this.count = grid.count;
    this.maxEdges = 6 * grid.count;
    this.strides = Int32Array.from(grid.strides);
    const diagonal = (this.diagonal = leak.slice());
    for (let axis = 0; axis < 3; axis++) {
      for (let cell = 0, stride = grid.strides[axis]; cell + stride < diagonal.length; cell++) {
        diagonal[cell] += faces[3 * cell + axis];
        diagonal[cell + stride] += faces[3 * cell + axis];
      }
    }
  }

  static ofDomain(domain: Domain): GridNetwork {
    const { grid, scale } = domain.medium;
    const { cells, conductances } = domain.links;
    const leak = new Float32Array(grid.count).fill(0);
    const faces = new Float32Array(3 * grid.count);
    for (let link = 0; link < cells.length; link++) leak[cells[link]] += scale * conductances[link];
    forEachRowOfFaces(domain, (row, axis, start) => {
      for (let i = 0; i < row.length; i++) faces[3 * (start + i) + axis] = scale * row[i];
    });
    return new GridNetwork(grid, leak, faces);
  }

  static async ofOperator(backend: Backend, operator: Operator, grid: Grid): Promise<GridNetwork> {
    const [byAxis, leak] = [await backend.read(operator.faces), await backend.read(operator.leak)];
    const faces = new Float32Array(3 * grid.count);
    for (let axis = 0; axis < operator.faces.components; axis++) {
      for (let cell = 0; cell < grid.count; cell++) faces[3 * cell + axis] = byAxis[axis * grid.count + cell];
    }
    return new GridNetwork(grid, new Float32Array(leak), faces);
  }

  visit(cell: number): number {
    const { faces, neighbours, weights, strides } = this;
    let count = 0;
    for (let axis = 0; axis < 3; axis++) {
      const below = cell - strides[axis];
      if (below >= 0 && (weights[count] = faces[3 * below + axis]) > 0) neighbours[count++] = below;
      if ((weights[count] = faces[3 * cell + axis]) > 0) neighbours[count++] = cell + strides[axis];
    }
    return count;
  }
}

/** A coarse level, with node i's edges from `starts[i]` to `starts[i + 1]`. */
export class StoredNetwork implements LevelNetwork {
  readonly count: number;
  readonly maxEdges: number;
  readonly neighbours: Int32Array;
  readonly weights: Float32Array;

  constructor(
    readonly starts: Int32Array,
    readonly allNeighbours: Int32Array,
    readonly allWeights: Float32Array,
    readonly leak: Float32Array,
    readonly diagonal: Float32Array,
  ) {
    this.count = leak.length;
    this.maxEdges = starts[this.count];
    this.neighbours = new Int32Array(this.count);
    this.weights = new Float32Array(this.count);
  }

  visit(node: number): number {
    const { neighbours, weights, allNeighbours, allWeights } = this;
    const first = this.starts[node];
    const count = this.starts[node + 1] - first;
    for (let edge = 0; edge < count; edge++) {
      neighbours[edge] = allNeighbours[first + edge];
      weights[edge] = allWeights[first + edge];
    }
    return count;
  }
}
