/** What ./host.ts and assembly/aggregation agree on. Both compilers read this file. */

/** The fields of the work array. */
export enum UnitField {
  /** The slot of one of a unit's nodes. From it, `nextMember` leads round a ring of them all. */
  member,
  nextMember,
  size,
  /** While pairing, the unit that leads its group. Then its new number, and in the end its colour. */
  label,
  /** Summed over the members. */
  diagonal,
  /** Each block has its own part of these two. */
  totals,
  found,
  count,
  /** Takes the place of the diagonal once pairing is over. */
  degree = diagonal,
}

/** Spare places between the parts of two blocks. */
export const BLOCK_MARGIN = 32;

/** Bits of a step's mode: the level is a grid, and the step sees only to the units that have waited. */
export const ON_GRID = 1;
export const RESUMES = 2;
