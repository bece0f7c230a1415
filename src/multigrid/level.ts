import type { Colours, DeviceArray, Operator, Step } from '../backend/backend.js';
import type { Unsettled } from '../backend/verbs.js';

/** One grid of a hierarchy, with room for a right-hand side and its solution. */
export interface Level {
  readonly operator: Operator;
  readonly b: DeviceArray;
  readonly x: DeviceArray;
  /** The way to the next coarser level. The coarsest has none. */
  transfer?: Transfer;
}

export interface Transfer {
  /** For the report: the axes along which the next level is coarser. */
  readonly along: string;
  /** The coarser level's b = R (b − A x). */
  restrictResidual(x: DeviceArray, b: DeviceArray, unsettled: Unsettled): Step[];
  /** x += P times the coarser level's x. Only the cells of `colours` need it. */
  prolong(x: DeviceArray, colours: Colours): Step[];
}

/** A way of coarsening. */
export interface Hierarchy {
  /** Finest first. */
  readonly levels: readonly Level[];
  /** Derives the coarse levels from the finest operator. Returns true if any level had to be made anew. */
  update(): Promise<boolean>;
}
