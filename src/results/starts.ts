import { AXES, coordinate, edgesOf, forEachRow, mapAxes, type Axis, type Grid } from '../problem/grid.js';
import { lowerFace, type FaceFlows } from './face-flows.js';

const GOLDEN = (Math.sqrt(5) - 1) / 2;

type VisitFace = (cell: number, axis: Axis, upper: number, flow: number) => void;

/** Points where water enters the model, or leaves it if `sign` is −1, so that each stands for the same flow. */
export function spreadStarts(grid: Grid, flows: FaceFlows, sign: number, count: number): number[][] {
  let total = 0;
  forEachEntry(grid, flows, sign, (_cell, _axis, _upper, flow) => (total += flow));
  const edges = mapAxes((axis) => edgesOf(grid, axis));
  const starts: number[][] = [];
  let passed = 0;
  forEachEntry(grid, flows, sign, (cell, axis, upper, flow) => {
    for (let due; starts.length < count && (due = ((starts.length + 0.5) * total) / count) < passed + flow;) {
      const [first, second] = AXES.filter((other) => other !== axis);
      const share = mapAxes((): number => upper);
      share[first] = (due - passed) / flow;
      share[second] = grid.cells[second] === 1 ? 0.5 : (0.5 + starts.length * GOLDEN) % 1;
      starts.push(
        mapAxes((along) => {
          const index = coordinate(grid, cell, along);
          return share[along] === 1
            ? edges[along][index + 1]
            : edges[along][index] + share[along] * grid.widths[along][index];
        }),
      );
    }
    passed += flow;
  });
  return starts;
}

/** The faces of each side in turn, so that lines are spaced evenly in flow. Then those by which cells give out their own water. */
function forEachEntry(grid: Grid, flows: FaceFlows, sign: number, visit: VisitFace): void {
  const { cells, strides, count } = grid;
  for (let side = 0; side < 6; side++) {
    const [axis, upper] = [(side >> 1) as Axis, side & 1];
    const stride = strides[axis];
    for (let face = 0; face < count / cells[axis]; face++) {
      const cell =
        (face % stride) + stride * (cells[axis] * Math.floor(face / stride) + upper * (cells[axis] - 1));
      const flow = (upper ? -sign : sign) * flows[axis][lowerFace(grid, cell, axis) + upper * stride];
      if (flow > 0) visit(cell, axis, upper, flow);
    }
  }
  const outward = new Float64Array(6);
  forEachRow(grid, (start) => {
    const firsts = mapAxes((axis) => lowerFace(grid, start, axis));
    for (let i = 0; i < cells[0]; i++) {
      let net = 0;
      let gross = 0;
      for (let side = 0; side < 6; side++) {
        const axis = side >> 1;
        const flow = (side & 1 ? sign : -sign) * flows[axis][firsts[axis] + i + (side & 1) * strides[axis]];
        outward[side] = flow;
        net += flow;
        if (flow > 0) gross += flow;
      }
      // Less than this is the solver's residual.
      if (!(net > 1e-6 * gross)) continue;
      for (let side = 0; side < 6; side++)
        if (outward[side] > 0) visit(start + i, (side >> 1) as Axis, side & 1, (outward[side] * net) / gross);
    }
  });
}
