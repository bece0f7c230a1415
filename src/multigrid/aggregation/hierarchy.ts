/** Levels made from the coefficients. The finest stays a stencil, and the others are sparse graphs. */
import { BOTH, runOnce, type DeviceArray, type Operator, type Step } from '../../backend/backend.js';
import { listLayout, slotsOfCells, type Layout } from '../../backend/layout.js';
import { coefficientsOf, type Stencil } from '../../backend/matrix.js';
import * as verbs from '../../backend/verbs.js';
import type { Workspace } from '../../backend/workspace.js';
import { haveSameCells, type Domain } from '../../problem/domain.js';
import { stencilLevel, type CreateSmoother, type Hierarchy, type Level, type Transfer } from '../level.js';
import { directSolver } from '../smoothers.js';
import { inverseFactors } from './dense.js';
import { GridNetwork, type LevelNetwork, type StoredNetwork } from './network.js';
import {
  packGraph,
  packTransfers,
  placeByColour,
  placeInOrder,
  type Packing,
  type Placement,
} from './packing.js';
import { aggregate } from './pairing.js';
import { Quotient, type Grouping } from './quotient.js';

/** A level with no more nodes than this is solved directly, which spares the many visits to smaller ones. */
const DIRECT_NODES = 250;
/** Each level may cost this share of the one above, summed over its visits. One that would cost more gets no inner iteration. */
const COST_RATIO = 0.9;

/** With no direct solve, levels as small as this get no inner iteration, which would multiply the visits below. */
const FEW_NODES = 100;

/** About what the coarse levels take. */
const BYTES_PER_CELL = 45;

interface AggregationOptions {
  readonly reuseAggregates: boolean;
  /** The matrix is not the domain's but changes on the device, where `refresh` follows it. That rules out a direct solve. */
  readonly follows: boolean;
}

/** A level, with what the transfer to the next needs of it. */
interface Rung extends Pick<Placement, 'layout' | 'slots'> {
  readonly level: Level;
  readonly network: LevelNetwork;
  readonly weights: Operator | verbs.Graph;
  readonly residual: (x: DeviceArray, b: DeviceArray, r: DeviceArray) => Step;
}

export class Aggregation implements Hierarchy {
  levels: Level[] = [];
  refresh: Step[] = [];
  private built: { workspace: Workspace; domain: Domain; groupings: Grouping[] } | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly finest: Stencil,
    private readonly createSmoother: CreateSmoother,
    private readonly options: AggregationOptions,
  ) {}

  async update(domain: Domain): Promise<boolean> {
    const { built, finest } = this;
    const { follows } = this.options;
    const operator = coefficientsOf(finest);
    const kept = built && haveSameCells(built.domain, domain) ? built.groupings : [];
    built?.workspace.release();
    const [workspace, groupings] = [this.workspace.child(), [] as Grouping[]];
    this.built = { workspace, domain, groupings: this.options.reuseAggregates ? groupings : [] };

    workspace.backend.anticipate?.(BYTES_PER_CELL * domain.medium.grid.count);
    let rung: Rung | undefined = {
      level: stencilLevel(workspace, finest, this.createSmoother),
      // The CPU's copy of the matrix is at hand. A GPU's comes back only if the host has no other.
      network:
        follows || workspace.backend.name === 'cpu'
          ? await GridNetwork.ofOperator(workspace.backend, operator, domain.medium.grid)
          : GridNetwork.ofDomain(domain),
      weights: operator,
      layout: finest.layout,
      slots: slotsOfCells(finest.layout),
      residual: (x, b, r) => finest.residual(x, b, r),
    };
    this.levels = [rung.level];
    this.refresh = [...rung.level.smoother.setup];
    for (let budget = rung.network.count; rung;) {
      const grouping: Grouping = kept.at(groupings.length) ?? aggregate(rung.network);
      groupings.push(
        this.options.reuseAggregates ? { ...grouping, parents: grouping.parents.slice() } : grouping,
      );
      if (grouping.count === 0) break;
      const groups: Quotient = new Quotient(rung.network, grouping);
      const network = groups.toLevel();
      const direct = !follows && network.count <= DIRECT_NODES;
      const placement: Placement = direct ? placeInOrder(network.count) : placeByColour(network);
      const { layout, weights }: Rung = rung;
      const [members, parents] = await storeBoth(
        workspace,
        packTransfers(groups, rung, placement),
        'u32',
        layout,
      );
      rung.level.transfer = transferBetween(workspace, rung, members, parents, placement.layout);
      budget *= COST_RATIO;
      const iterates = 2 * network.count <= budget && network.count > FEW_NODES;
      if (iterates) budget /= 2;
      rung = direct ? undefined : await graphRung(workspace, network, placement, iterates);
      if (rung)
        this.refresh.push(
          verbs.regather(weights, parents, members, rung.weights as verbs.Graph, rung.layout),
        );
      this.levels.push(rung?.level ?? directLevel(workspace, network, placement));
    }
    await runOnce(workspace.backend, this.levels[0].smoother.setup);
    return true;
  }
}

/** The first list is of indices. */
async function storeBoth(
  workspace: Workspace,
  packing: Packing,
  second: 'f32' | 'u32',
  owner: Layout,
): Promise<DeviceArray[]> {
  const arrays = packing.lengths.map((length, index) =>
    workspace.array(listLayout(length, owner), index ? second : 'u32'),
  );
  await workspace.backend.fillSlots(arrays, ([first, other]) => packing.write(first, other));
  return arrays;
}

function store(workspace: Workspace, data: Float32Array, owner: Layout): DeviceArray {
  const array = workspace.array(listLayout(data.length, owner));
  workspace.backend.writeSlots(array, data);
  return array;
}

function transferBetween(
  workspace: Workspace,
  fine: Rung,
  members: DeviceArray,
  parents: DeviceArray,
  coarse: Layout,
): Transfer {
  const [r, b, x] = [fine.layout, coarse, coarse].map((layout) => workspace.array(layout));
  const { residual } = fine;
  return {
    along: 'aggregates',
    b,
    x,
    restrictResidual: (fineX, fineB) => [residual(fineX, fineB, r), verbs.sumMembers(members, r, b)],
    prolong: (fineX, colours) => [verbs.addParents(parents, fineX, x, colours)],
  };
}

/** Smoothed by one Gauss-Seidel sweep through the colours, and one back. */
async function graphRung(
  workspace: Workspace,
  network: StoredNetwork,
  placement: Placement,
  iterates: boolean,
): Promise<Rung> {
  const { layout, slots, ranges } = placement;
  const [links, values] = await storeBoth(workspace, packGraph(network, placement), 'f32', layout);
  const graph = { links, values };
  const before = (x: DeviceArray, b: DeviceArray): Step[] => [
    verbs.zero(x),
    ...ranges.map((range) => verbs.relaxNodes(graph, x, b, range)),
  ];
  const after = (x: DeviceArray, b: DeviceArray): Step[] =>
    ranges.map((range) => verbs.relaxNodes(graph, x, b, range)).reverse();
  const level: Level = {
    cells: [network.count],
    matrix: iterates
      ? { layout, multiply: (x, q, r, alpha) => [verbs.graphMultiply(graph, x, q, r, alpha)] }
      : undefined,
    smoother: {
      setup: [],
      before,
      after,
      alone: (x, b) => [...before(x, b), ...after(x, b)],
      unsettled: { colours: BOTH },
    },
  };
  return {
    level,
    network,
    weights: graph,
    layout,
    slots,
    residual: (x, b, r) => verbs.graphResidual(graph, x, b, r),
  };
}

function directLevel(workspace: Workspace, network: StoredNetwork, placement: Placement): Level {
  const [first, second] = inverseFactors(network, placement).map((factor) =>
    store(workspace, factor, placement.layout),
  );
  const between = workspace.array(placement.layout);
  return {
    cells: [network.count],
    smoother: directSolver((x, b) => [
      verbs.multiplyDense(first, between, b),
      verbs.multiplyDense(second, x, between),
    ]),
  };
}
