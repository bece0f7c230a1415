/** Kernels that join units into larger ones. See src/backend/host.ts. */
import { UnitField } from '../../src/backend/units-abi';
import { NO_SUMS } from '../simd';
import { Task } from '../task';
import {
  blockStart,
  field,
  FIRST_INSIDE,
  float,
  int,
  isGrid,
  OUTSIDE,
  resumes,
  roomOf,
  setFloat,
  setInt,
  sumEdges,
  take,
  takeShared,
  UNGROUPED,
} from './units';

const UNDECIDED: i32 = 0;
/** The leader of a unit that has no members. */
const NOBODY: i32 = -1;

export function beginUnits(task: Task, from: i32, to: i32): v128 {
  for (let unit = blockStart(task, from), end = blockStart(task, to); unit < end; unit++)
    beginUnit(task, unit);
  return NO_SUMS;
}

function beginUnit(task: Task, unit: i32): void {
  const slot = isGrid(task) ? i32(task.other.at(unit - 1) >> 2) : int(task.array(4), unit),
    leak = float(task.array(1), slot),
    diagonal = leak + (isGrid(task) ? sumOfFaces(task, unit - 1) : sumOfLinks(task, slot)),
    takesPart = leak < task.weight(0) * diagonal;
  setInt(task.array(2), slot, takesPart ? unit : 0);
  setInt(field(task, UnitField.member), unit, slot);
  setInt(field(task, UnitField.nextMember), slot, slot);
  setInt(field(task, UnitField.size), unit, i32(takesPart));
  setFloat(field(task, UnitField.diagonal), unit, diagonal);
}

function sumOfFaces(task: Task, flat: i32): f32 {
  const grid = task.other;
  let sum: f32 = 0;
  for (let axis = 0, at = task.array(0) + grid.at(flat); axis < grid.axes; axis++, at += grid.fieldBytes) {
    sum += load<f32>(at);
    if (flat >= grid.stride(axis)) sum += load<f32>(at + grid.toLower(flat & 1, axis));
  }
  return sum;
}

function sumOfLinks(task: Task, slot: i32): f32 {
  let sum: f32 = 0;
  for (let edge = int(task.array(0), slot), end = int(task.array(0), slot + 4); edge < end; edge += 4)
    sum += float(task.array(1), edge);
  return sum;
}

export function pairUnits(task: Task, from: i32, to: i32): v128 {
  const leaders = field(task, UnitField.label),
    sizes = field(task, UnitField.size);
  for (let block = from; block < to; block++) {
    const low = blockStart(task, block),
      high = blockStart(task, block + 1);
    for (let unit = low; unit < high && !resumes(task); unit++)
      setInt(leaders, unit, int(sizes, unit) > 0 ? UNDECIDED : NOBODY);
    for (let unit = low; unit < high; unit++)
      if (int(leaders, unit) == UNDECIDED) pairUnit(task, unit, low, high, roomOf(block, low - 1));
  }
  return NO_SUMS;
}

/** Puts a unit with its best free neighbour, else in a neighbour's group, else alone. */
function pairUnit(task: Task, unit: i32, low: i32, high: i32, room: usize): void {
  const totals = field(task, UnitField.totals) + room,
    found = field(task, UnitField.found) + room,
    edges = sumEdges(task, unit, low, high, totals, found);
  const leaders = field(task, UnitField.label),
    diagonals = field(task, UnitField.diagonal),
    ownInverse = f32(1) / float(diagonals, unit);
  // Strengths are 1/q.
  let pairStrength = f32(1) / task.weight(0),
    joinStrength = f32(1) / task.weight(1),
    partner = 0,
    partnerPlace = 0,
    host = 0;
  for (let edge = 0; edge < edges; edge++) {
    const place = int(found, edge),
      other = place - FIRST_INSIDE + low,
      leader = int(leaders, other),
      isFree = leader == UNDECIDED;
    // A group counts as a whole, or a weak member would tie two strong nodes together.
    const strength =
      float(totals, place) * (ownInverse + f32(1) / float(diagonals, select(other, leader, isFree)));
    if (isFree && strength > pairStrength) {
      partner = other;
      partnerPlace = place;
      // A later neighbour must be clearly better, so that rounding does not scatter a regular pattern.
      pairStrength = 1.001 * strength;
    } else if (!isFree && strength > joinStrength) {
      host = leader;
      joinStrength = strength;
    }
  }
  const waits = takeShared(totals, OUTSIDE) > (partner ? 1.001 * float(totals, partnerPlace) : 0);
  take(totals, UNGROUPED);
  for (let edge = 0; edge < edges; edge++) take(totals, int(found, edge));
  if (waits) return;
  setInt(leaders, unit, unit);
  if (partner) merge(task, unit, partner);
  else if (host) merge(task, host, unit);
}

function merge(task: Task, leader: i32, unit: i32): void {
  const diagonals = field(task, UnitField.diagonal),
    sizes = field(task, UnitField.size),
    next = field(task, UnitField.nextMember);
  setInt(field(task, UnitField.label), unit, leader);
  setFloat(diagonals, leader, float(diagonals, leader) + float(diagonals, unit));
  setInt(sizes, leader, int(sizes, leader) + int(sizes, unit));
  // Swapping two successors makes one ring of two.
  const one = int(field(task, UnitField.member), leader),
    other = int(field(task, UnitField.member), unit),
    afterOne = int(next, one);
  setInt(next, one, int(next, other));
  setInt(next, other, afterOne);
}

export function renumberUnits(task: Task): v128 {
  const leaders = field(task, UnitField.label),
    members = field(task, UnitField.member),
    diagonals = field(task, UnitField.diagonal),
    sizes = field(task, UnitField.size),
    numbers = field(task, UnitField.found);
  let count = 0,
    nodes = 0;
  for (let unit = 1, last = task.items; unit <= last; unit++) {
    // Every unit is moved, and only a leader is then kept, which spares a branch.
    const leads = i32(int(leaders, unit) == unit);
    setInt(members, count + 1, int(members, unit));
    setInt(diagonals, count + 1, int(diagonals, unit));
    setInt(sizes, count + 1, int(sizes, unit));
    nodes += leads * int(sizes, unit);
    setInt(numbers, unit, (count += leads));
  }
  for (let unit = 1, last = task.items; unit <= last; unit++)
    if (int(leaders, unit) != NOBODY) setInt(leaders, unit, int(numbers, int(leaders, unit)));
  setInt(members, 0, count);
  setInt(sizes, 0, nodes);
  return NO_SUMS;
}

/** Arrays: the parents, and what each of their values is to become. */
export function relabel(task: Task, from: i32, to: i32): v128 {
  const labels = task.array(1),
    rowBytes = 4 * task.grid.nx;
  for (let at = task.array(0) + from * rowBytes, end = task.array(0) + to * rowBytes; at < end; at += 4)
    store<i32>(at, int(labels, load<i32>(at)));
  return NO_SUMS;
}
