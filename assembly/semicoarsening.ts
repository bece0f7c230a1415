/**
 * The transfers of shaders/semicoarsening, over rows of the fine grid. They work on runs: the cells of
 * one colour in one row, which are contiguous. Along y and z a run maps to a run of the coarse grid.
 * Along x it maps to a whole coarse row, whose colours alternate.
 */
import { add, divide, get, NO_SUMS, putSome, times } from './simd';
import { Grid, Task, TINY } from './task';

/** The divisor of the interpolation weights. The leak counts only where a row ends. */
function weightDivisor(lower: v128, upper: v128, leak: usize): v128 {
  const rowEnds = f32x4.eq(f32x4.pmin(lower, upper), f32x4.splat(0));
  return add(add(lower, upper), v128.and(get(leak), rowEnds));
}

/** The weight by which four in-between cells follow their upper coarse cells, or their lower. */
function weight(facesOnAxis: usize, leak: usize, toLower: usize, ofUpper: bool): v128 {
  const lower = get(facesOnAxis + toLower),
    upper = get(facesOnAxis);
  return divide(ofUpper ? upper : lower, weightDivisor(lower, upper, leak));
}

/** The coarse cell at or below the first cell of a run. */
function coarseFlat(coarse: Grid, axis: i32, first: i32, j: i32, k: i32): i32 {
  return (first >> i32(axis == 0)) + coarse.flat(j >> i32(axis == 1), k >> i32(axis == 2));
}

/** `even` and `odd` point at the first two coarse cells, and `done` counts the cells before these four. */
function putCoarse(even: usize, odd: usize, alternate: bool, done: i32, value: v128, left: i32): void {
  if (!alternate) return putSome(even + 4 * done, value, left);
  const sorted = f32x4.shuffle(value, value, 0, 2, 1, 3);
  if (left >= 4) {
    v128.store64_lane(even + 2 * done, sorted, 0, 0, 4);
    v128.store64_lane(odd + 2 * done, sorted, 1, 0, 4);
    return;
  }
  putSome(even + 2 * done, sorted, (left + 1) >> 1);
  if (left >= 2) v128.store32_lane(odd + 2 * done, sorted, 2);
}

function getCoarse(even: usize, odd: usize, alternate: bool, done: i32): v128 {
  return alternate
    ? f32x4.shuffle(get(even + 2 * done), get(odd + 2 * done), 0, 4, 1, 5)
    : get(even + 4 * done);
}

/** Calls `visit` for each run of fine cells that are coarse cells too. `along` is its position on the axis. */
function forEachCoarseRun(
  task: Task,
  from: i32,
  to: i32,
  visit: (task: Task, flat: i32, target: i32, length: i32, hasLower: bool, hasUpper: bool) => void,
): void {
  const grid = task.grid,
    axis = task.axis;
  for (let row = from, j = from % grid.ny, k = from / grid.ny; row < to; row++) {
    const along = axis == 1 ? j : k;
    const flat = grid.flat(j, k),
      target = coarseFlat(task.coarse, axis, 0, j, k);
    // Along x the missing neighbours of the end cells get zero weights by themselves.
    if (axis == 0) visit(task, flat, target, grid.runLength(0), true, true);
    else if (!(along & 1)) {
      for (let first = 0; first < 2; first++) {
        visit(
          task,
          flat + first,
          target + first,
          grid.runLength(first),
          along > 0,
          along + 1 < grid.length(axis),
        );
      }
    }
    if (++j == grid.ny) {
      j = 0;
      k++;
    }
  }
}

/** coarse = Pᵀ r, where r counts as zero outside the task's colours. Arrays: faces, leak, r and coarse. */
export function restrict(task: Task, from: i32, to: i32): v128 {
  forEachCoarseRun(task, from, to, restrictRun);
  return NO_SUMS;
}

function restrictRun(task: Task, flat: i32, target: i32, length: i32, hasLower: bool, hasUpper: bool): void {
  const grid = task.grid,
    axis = task.axis,
    colour = flat & 1,
    alternate = axis == 0;
  const onAxis = task.array(0) + axis * grid.fieldBytes,
    leak = task.array(1),
    r = task.array(2);
  const even = task.array(3) + task.coarse.at(target),
    odd = task.array(3) + task.coarse.at(target + 1);
  const toLower = grid.toLower(colour, axis),
    backToLower = grid.toLower(1 - colour, axis),
    across = grid.across(axis);
  const own = task.covers(colour),
    below = hasLower && task.covers(1 - colour),
    above = hasUpper && task.covers(1 - colour);
  let done = 0,
    at = grid.at(flat);
  if (own && !below && !above) {
    do putCoarse(even, odd, alternate, done, get(r + at + 4 * done), length - done);
    while ((done += 4) < length);
    return;
  }
  do {
    const lower = at + toLower,
      upper = lower + across;
    let value = own ? get(r + at) : f32x4.splat(0);
    if (below)
      value = add(value, times(get(r + lower), weight(onAxis + lower, leak + lower, backToLower, true)));
    if (above)
      value = add(value, times(get(r + upper), weight(onAxis + upper, leak + upper, backToLower, false)));
    putCoarse(even, odd, alternate, done, value, length - done);
    at += 16;
  } while ((done += 4) < length);
}

export function coarsen(task: Task, from: i32, to: i32): v128 {
  forEachCoarseRun(task, from, to, coarsenRun);
  return NO_SUMS;
}

function coarsenRun(task: Task, flat: i32, target: i32, length: i32, hasLower: bool, hasUpper: bool): void {
  const grid = task.grid,
    coarse = task.coarse,
    axis = task.axis,
    across = grid.across(axis);
  const leak = task.array(1),
    onAxis = task.array(0) + axis * grid.fieldBytes;
  const toLower = grid.toLower(flat & 1, axis),
    backToLower = grid.toLower(~flat & 1, axis);
  // The last part is the leak. Its mean weight is that of one cell with itself.
  for (let part = 0; part <= coarse.axes; part++) {
    const isLeak = part == coarse.axes;
    const values = isLeak ? leak : task.array(0) + part * grid.fieldBytes;
    const result = isLeak ? task.array(3) : task.array(2) + part * coarse.fieldBytes;
    const even = result + coarse.at(target),
      odd = result + coarse.at(target + 1);
    const beyond = isLeak ? 0 : grid.toLower(~flat & 1, part) + grid.across(part);
    const beyondToLower = isLeak ? backToLower : toLower;
    for (let done = 0, at = grid.at(flat); done < length; done += 4, at += 16) {
      const lower = at + toLower,
        upper = lower + across;
      let value = get(values + at);
      if (part == axis && !isLeak) {
        value = hasUpper
          ? times(value, weight(onAxis + upper, leak + upper, backToLower, true))
          : f32x4.splat(0);
      } else {
        if (hasLower)
          value = add(
            value,
            share(values + lower, onAxis + lower, leak + lower, backToLower, beyond, beyondToLower, true),
          );
        if (hasUpper)
          value = add(
            value,
            share(values + upper, onAxis + upper, leak + upper, backToLower, beyond, beyondToLower, false),
          );
      }
      putCoarse(even, odd, axis == 0, done, value, length - done);
    }
  }
}

/** In-between values times the mean weight of their own cells and those `beyond`. */
function share(
  values: usize,
  onAxis: usize,
  leak: usize,
  toLower: usize,
  beyond: usize,
  beyondToLower: usize,
  ofUpper: bool,
): v128 {
  const both = add(
    weight(onAxis, leak, toLower, ofUpper),
    weight(onAxis + beyond, leak + beyond, beyondToLower, ofUpper),
  );
  return times(get(values), times(both, f32x4.splat(0.5)));
}

export function prolong(task: Task, from: i32, to: i32): v128 {
  const grid = task.grid;
  for (let row = from, j = from % grid.ny, k = from / grid.ny; row < to; row++) {
    for (let first = 0; first < 2; first++) {
      if (task.covers((first + j + k) & 1)) prolongRun(task, first, j, k);
    }
    if (++j == grid.ny) {
      j = 0;
      k++;
    }
  }
  return NO_SUMS;
}

function prolongRun(task: Task, first: i32, j: i32, k: i32): void {
  const grid = task.grid,
    coarse = task.coarse,
    axis = task.axis,
    alternate = axis == 0;
  const leak = task.array(1),
    x = task.array(2),
    source = task.array(3);
  const flat = grid.flat(j, k) + first,
    length = grid.runLength(first),
    along = axis == 0 ? first : axis == 1 ? j : k;
  const lower = coarseFlat(coarse, axis, first, j, k);
  const even = source + coarse.at(lower),
    odd = source + coarse.at(lower + 1);
  let done = 0,
    at = grid.at(flat);
  if (!(along & 1)) {
    do {
      putSome(x + at, add(get(x + at), getCoarse(even, odd, alternate, done)), length - done);
      at += 16;
    } while ((done += 4) < length);
    return;
  }
  const upper = lower + (along + 1 < grid.length(axis) ? coarse.stride(axis) : 0);
  const upperEven = source + coarse.at(upper),
    upperOdd = source + coarse.at(upper + 1);
  const onAxis = task.array(0) + axis * grid.fieldBytes,
    toLower = grid.toLower(flat & 1, axis);
  do {
    const down = get(onAxis + at + toLower),
      up = get(onAxis + at);
    const pull = add(
      times(down, getCoarse(even, odd, alternate, done)),
      times(up, getCoarse(upperEven, upperOdd, alternate, done)),
    );
    putSome(x + at, add(get(x + at), divide(pull, weightDivisor(down, up, leak + at))), length - done);
    at += 16;
  } while ((done += 4) < length);
}

export function measureCoupling(task: Task): v128 {
  const grid = task.grid,
    faces = task.array(0) + task.axis * grid.fieldBytes;
  let sum: f64 = 0,
    count: f64 = 0;
  for (let item: u32 = 0; item < u32(task.items); item++) {
    const t = load<f32>(
      faces + grid.at(task.items == grid.span ? item : (item * 2654435769) % u32(grid.span)),
    );
    if (t > TINY) {
      sum += log2(t);
      count++;
    }
  }
  return f64x2(sum, count);
}

/** To 2e-5. The library's own would need tables in memory. */
function log2(value: f32): f32 {
  const bits = reinterpret<i32>(value);
  const fraction = reinterpret<f32>((bits & 0x7fffff) | 0x3f800000);
  const ratio = (fraction - 1) / (fraction + 1),
    square = ratio * ratio;
  return f32((bits >> 23) - 127) + 2.88539 * ratio * (1 + square * (1.0 / 3 + square * (0.2 + square / 7)));
}
