/** Kernels that make the graph of the finished units. See src/backend/host.ts. */
import { UnitField } from '../../src/backend/units-abi';
import { NO_SUMS } from '../simd';
import { Task } from '../task';
import {
  blockStart,
  field,
  FIRST_INSIDE,
  float,
  int,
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

const UNCOLOURED: i32 = -1;

export function colourUnits(task: Task, from: i32, to: i32): v128 {
  const colours = field(task, UnitField.label);
  for (let block = from; block < to; block++) {
    const low = blockStart(task, block),
      high = blockStart(task, block + 1);
    for (let unit = low; unit < high && !resumes(task); unit++) setInt(colours, unit, UNCOLOURED);
    for (let unit = low; unit < high; unit++)
      if (int(colours, unit) == UNCOLOURED)
        colourUnit(task, unit, low, high, roomOf(block, block * task.items));
  }
  return NO_SUMS;
}

/** The first colour that no neighbour has. Of two neighbours in different blocks, the later one waits. */
function colourUnit(task: Task, unit: i32, low: i32, high: i32, room: usize): void {
  const totals = field(task, UnitField.totals) + room,
    found = field(task, UnitField.found) + room,
    colours = field(task, UnitField.label),
    edges = sumEdges(task, unit, 1, task.items + 1, totals, found);
  take(totals, UNGROUPED);
  take(totals, OUTSIDE);
  setInt(field(task, UnitField.degree), unit, edges);
  for (let base = 0; ; base += 64) {
    let taken: u64 = 0,
      least = unit;
    for (let edge = 0; edge < edges; edge++) {
      const other = int(found, edge) - FIRST_INSIDE + 1,
        bit = u32(int(colours, select(other, unit, u32(other - low) < u32(high - low))) - base);
      take(totals, int(found, edge));
      least = min(least, other);
      taken |= u64(bit < 64) << u64(bit);
    }
    if (least < low) return;
    if (~taken) return setInt(colours, unit, base + i32(ctz(~taken)));
  }
}

/** Further arrays: the units' slots, and the links, values and members, whose starts are in place. */
export function writeUnits(task: Task, from: i32, to: i32): v128 {
  for (let block = from; block < to; block++) {
    for (let unit = blockStart(task, block), end = blockStart(task, block + 1); unit < end; unit++)
      writeUnit(task, unit, roomOf(block, block * task.items));
  }
  return NO_SUMS;
}

function writeUnit(task: Task, unit: i32, room: usize): void {
  const totals = field(task, UnitField.totals) + room,
    found = field(task, UnitField.found) + room,
    edges = sumEdges(task, unit, 1, task.items + 1, totals, found);
  const slots = task.array(4),
    links = task.array(5),
    values = task.array(6),
    members = task.array(7),
    slot = int(slots, unit);
  for (let edge = 0, at = int(links, slot); edge < edges; edge++, at += 4) {
    setInt(links, at, int(slots, int(found, edge) - FIRST_INSIDE + 1));
    setFloat(values, at, take(totals, int(found, edge)));
  }
  take(totals, OUTSIDE);
  // Nodes in no unit stay at zero, so edges to them become leak.
  let leak = takeShared(totals, UNGROUPED),
    member = int(field(task, UnitField.member), unit);
  for (let at = int(members, slot), end = int(members, slot + 1); at < end; at++) {
    setInt(members, at, member);
    leak += float(task.array(1), member);
    member = int(field(task, UnitField.nextMember), member);
  }
  setFloat(values, slot, leak);
}
