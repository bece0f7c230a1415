/** Levels as the host sees them while it sets up: networks of conductances. */
import type { Backend, Operator } from '../../backend/backend.js';
import { rowStart, slotOf } from '../../backend/layout.js';
import { forEachRow, type Grid } from '../../problem/grid.js';
import type { Domain } from '../../problem/domain.js';
import { forEachRowOfFaces } from '../../problem/faces.js';
import { Scratch } from './scratch.js';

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
  readonly scratch: Scratch;
  /** 0 or 1, in turn. It ends the names of the level's own arrays, which must outlast the making of the next. */
  readonly side: number;
}

/** The finest level, whose nodes are the cells. Those that are not free have no edges and no leak. */
export class GridNetwork implements LevelNetwork {
  readonly count: number;
  readonly maxEdges: number;
  readonly neighbours = new Int32Array(6);
  readonly weights = new Float32Array(6);
  readonly diagonal: Float32Array;
  readonly side = 0;
  readonly leak: Float32Array;
  /** Three for each cell. */
  private readonly faces: Float32Array;
  private readonly strides: Int32Array;

  readonly scratch = new Scratch();

  private constructor(grid: Grid) {
    this.count = grid.count;
    this.maxEdges = 6 * grid.count;
    this.strides = Int32Array.from(grid.strides);
    this.faces = this.scratch.floats('weights0', 3 * grid.count);
    [this.leak, this.diagonal] = ['leak0', 'diagonal0'].map((name) => this.scratch.floats(name, grid.count));
  }

  static ofDomain(domain: Domain): GridNetwork {
    const { grid, scale } = domain.medium;
    const { cells, conductances } = domain.links;
    const network = new GridNetwork(grid);
    const { leak, faces } = network;
    for (let link = 0; link < cells.length; link++) leak[cells[link]] += scale * conductances[link];
    forEachRowOfFaces(domain, (row, axis, start) => {
      for (let i = 0; i < row.length; i++) faces[3 * (start + i) + axis] = scale * row[i];
    });
    return network.withDiagonal();
  }

  static async ofOperator(backend: Backend, operator: Operator, grid: Grid): Promise<GridNetwork> {
    const network = new GridNetwork(grid);
    const { layout } = operator.leak;
    for (const [part, perCell] of [
      ['faces', 3],
      ['leak', 1],
    ] as const) {
      const slots = await backend.readSlots(operator[part]);
      forEachRow(grid, (start, j, k) => {
        const flat = rowStart(layout, j, k);
        for (let field = 0; field < operator[part].components; field++) {
          for (let first = 0; first < 2; first++) {
            const from = 2 * layout.black * field + slotOf(layout, flat + first);
            spread(
              slots,
              from,
              (grid.cells[0] + 1 - first) >> 1,
              network[part],
              perCell * (start + first) + field,
              2 * perCell,
            );
          }
        }
      });
    }
    return network.withDiagonal();
  }

  private withDiagonal(): this {
    const { leak, faces, diagonal, strides } = this;
    const [y, z] = [3 * strides[1] - 1, 3 * strides[2] - 2];
    for (let cell = 0, at = 0; cell < diagonal.length; cell++, at += 3) {
      const lower =
        (at > 0 ? faces[at - 3] : 0) + (at > y ? faces[at - y] : 0) + (at > z ? faces[at - z] : 0);
      diagonal[cell] = leak[cell] + faces[at] + faces[at + 1] + faces[at + 2] + lower;
    }
    return this;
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

function spread(
  source: ArrayLike<number>,
  from: number,
  count: number,
  target: Float32Array,
  to: number,
  step: number,
): void {
  for (let i = 0; i < count; i++) target[to + i * step] = source[from + i];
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
    readonly scratch: Scratch,
    readonly side: number,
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
