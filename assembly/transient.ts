/** See src/backend/verbs/transient.ts and shaders/transient. `at` is an offset into f32 fields, and half that into f64. */
import { getSplit, getWide, putNarrow } from './extended';
import { constant, exp, log } from './functions';
import { add, get, NO_SUMS, put, subtract, times } from './simd';
import { BLACK, RED, Task } from './task';

const PORE_VOLUME = 0,
  ELASTIC_VOLUME = 1,
  ELEVATION = 2,
  ALPHA = 3,
  N = 4,
  M = 5,
  RESIDUAL_SATURATION = 6,
  SATURATION_RANGE = 7;

function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

export function storage(task: Task, from: i32, to: i32): v128 {
  const grid = task.grid,
    field = 2 * grid.fieldBytes,
    one = constant(1),
    zero = constant(0);
  const rate = constant(f64(task.input(0)) + (f64(task.input(1)) + f64(task.input(2))));
  for (let colour = RED; colour <= BLACK; colour++) {
    for (let at = grid.vectorAt(from, colour), end = grid.vectorAt(to, colour); at < end; at += 8) {
      const wide = 2 * at,
        soil = task.array(1) + wide,
        alpha = get(soil + ALPHA * field);
      const pressure = f64x2.sub(get(task.array(0) + wide), get(soil + ELEVATION * field));
      const dry = f64x2.lt(mul(alpha, pressure), zero);
      let effective = one,
        relative = one,
        slope = zero,
        permeabilitySlope = zero;
      if (v128.any_true(dry)) {
        const suction = f64x2.pmax(f64x2.neg(mul(alpha, pressure)), constant(1e-300));
        const m = get(soil + M * field),
          n = get(soil + N * field);
        const logA = mul(n, log(suction)),
          sum = f64x2.add(one, exp(logA)),
          logSum = log(sum);
        const root = exp(mul(mul(m, constant(-0.5)), logSum)),
          drained = exp(mul(m, f64x2.pmin(f64x2.sub(logA, logSum), zero)));
        const open = f64x2.sub(one, drained);
        effective = v128.bitselect(mul(root, root), one, dry);
        relative = v128.bitselect(mul(mul(open, open), root), one, dry);
        slope = v128.and(f64x2.div(mul(mul(alpha, mul(m, n)), drained), sum), dry);
        const twice = f64x2.add(root, root);
        const bracket = f64x2.add(
          f64x2.div(twice, f64x2.pmax(suction, constant(1e-12))),
          f64x2.div(open, twice),
        );
        permeabilitySlope = mul(mul(slope, open), bracket);
      }
      const range = get(soil + SATURATION_RANGE * field),
        elastic = get(soil + ELASTIC_VOLUME * field);
      const saturation = f64x2.add(get(soil + RESIDUAL_SATURATION * field), mul(range, effective));
      const room = f64x2.add(get(soil + PORE_VOLUME * field), mul(elastic, pressure)),
        water = mul(saturation, room);
      put(
        task.array(4) + wide,
        f64x2.sub(mul(f64x2.sub(water, get(task.array(2) + wide)), rate), get(task.array(3) + wide)),
      );
      put(task.array(5) + wide, water);
      put(task.array(6) + wide, relative);
      putNarrow(
        task.array(7) + at,
        f64x2.pmax(mul(rate, f64x2.add(mul(mul(room, range), slope), mul(elastic, saturation))), zero),
      );
      putNarrow(task.array(7) + at + grid.fieldBytes, permeabilitySlope);
    }
  }
  return NO_SUMS;
}

export function linkFlows(task: Task): v128 {
  const runs = task.array(0),
    given = task.array(1),
    balance = task.array(4),
    slopes = task.array(5);
  for (let run = runs; run < runs + 8 * task.items; run += 8) {
    const at: usize = 4 * load<u32>(run + 4),
      head = load<f64>(task.array(2) + 2 * at);
    let sum = load<f64>(balance + 2 * at),
      leak: f64 = load<f32>(slopes + at);
    for (let link = load<i32>(run); link < load<i32>(run + 8); link++) {
      const entry = given + 24 * link,
        conductance = load<f64>(entry),
        drop = head - load<f64>(entry + 8);
      const open = conductance * load<f64>(drop < 0 ? entry + 16 : task.array(3) + 2 * at);
      store<f64>(task.array(6) + 2 * task.other.at(link), open * drop);
      sum += open * drop;
      leak += open + conductance * max<f64>(0, drop) * load<f32>(slopes + at + task.grid.fieldBytes);
    }
    store<f64>(balance + 2 * at, sum);
    store<f32>(slopes + at, f32(leak));
  }
  return NO_SUMS;
}

/** Out through one face. `head` and `permeability` point at the cells, and `away` leads to their neighbours. */
function outflow(t: v128, head: usize, permeability: usize, away: usize): v128 {
  const drop = f64x2.sub(get(head), get(head + away));
  return mul(
    mul(t, v128.bitselect(get(permeability + away), get(permeability), f64x2.lt(drop, constant(0)))),
    drop,
  );
}

export function faceFlows(task: Task, from: i32, to: i32): v128 {
  const grid = task.grid,
    head = task.array(2),
    permeability = task.array(3),
    balance = task.array(4);
  for (let colour = RED; colour <= BLACK; colour++) {
    for (let axis = 0; axis < grid.axes; axis++) {
      const high = task.array(0) + axis * grid.fieldBytes,
        low = task.array(1) + axis * grid.fieldBytes;
      const lower = grid.toLower(colour, axis),
        upper = lower + grid.across(axis);
      for (let at = grid.vectorAt(from, colour), end = grid.vectorAt(to, colour); at < end; at += 8) {
        const down = outflow(
          getSplit(high + at + lower, low + at + lower),
          head + 2 * at,
          permeability + 2 * at,
          2 * lower,
        );
        const up = outflow(getSplit(high + at, low + at), head + 2 * at, permeability + 2 * at, 2 * upper);
        put(balance + 2 * at, f64x2.add(get(balance + 2 * at), f64x2.add(down, up)));
      }
    }
  }
  return NO_SUMS;
}

export function linearise(task: Task, from: i32, to: i32): v128 {
  const grid = task.grid,
    head = task.array(1),
    permeability = task.array(2),
    slopes = task.array(3) + grid.fieldBytes;
  for (let colour = RED; colour <= BLACK; colour++) {
    const start = grid.vectorAt(from, colour),
      end = grid.vectorAt(to, colour);
    for (let axis = 0; axis < grid.axes; axis++) {
      const field = axis * grid.fieldBytes,
        upper = grid.toLower(colour, axis) + grid.across(axis);
      const faces = task.array(0) + field,
        openFaces = task.array(4) + field,
        drift = task.array(6) + field;
      for (let at = start; at < end; at += 8) {
        const drop = f64x2.sub(get(head + 2 * at), get(head + 2 * (at + upper))),
          backward = f64x2.lt(drop, constant(0)),
          t = getWide(faces + at);
        putNarrow(
          openFaces + at,
          mul(t, v128.bitselect(get(permeability + 2 * (at + upper)), get(permeability + 2 * at), backward)),
        );
        putNarrow(
          drift + at,
          mul(mul(t, drop), v128.bitselect(getWide(slopes + at + upper), getWide(slopes + at), backward)),
        );
      }
    }
    for (let at = start; at < end; at += 16) put(task.array(5) + at, get(task.array(3) + at));
  }
  return NO_SUMS;
}

/** The change in flow across four faces, from the cells below them to those above. */
function flowChange(face: usize, drift: usize, below: v128, above: v128): v128 {
  const carried = get(drift);
  return add(
    times(get(face), subtract(below, above)),
    times(carried, v128.bitselect(above, below, i32x4.shr_s(carried, 31))),
  );
}

export function multiplyJacobian(task: Task, from: i32, to: i32): v128 {
  const grid = task.grid,
    leak = task.array(1),
    x = task.array(3),
    q = task.array(4);
  for (let colour = RED; colour <= BLACK; colour++) {
    const start = grid.vectorAt(from, colour),
      end = grid.vectorAt(to, colour);
    for (let at = start; at < end; at += 16) put(q + at, times(get(leak + at), get(x + at)));
    for (let axis = 0; axis < grid.axes; axis++) {
      const faces = task.array(0) + axis * grid.fieldBytes,
        drift = task.array(2) + axis * grid.fieldBytes;
      const lower = grid.toLower(colour, axis),
        upper = lower + grid.across(axis);
      for (let at = start; at < end; at += 16) {
        const centre = get(x + at),
          out = flowChange(faces + at, drift + at, centre, get(x + at + upper));
        put(
          q + at,
          add(
            get(q + at),
            subtract(out, flowChange(faces + at + lower, drift + at + lower, get(x + at + lower), centre)),
          ),
        );
      }
    }
  }
  return NO_SUMS;
}
