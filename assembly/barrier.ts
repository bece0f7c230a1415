import { Address } from '../src/backend/cpu/abi';

/** About 100 µs: longer than the coarse levels of a cycle take on one thread. */
const SPINS = 200000;

/**
 * Waits for all threads, and tells each the task that thread 0 has chosen to come next.
 * Spinning is cheapest while each thread has a core. Sleeping afterwards keeps a crowded machine moving.
 */
export function barrier(threads: i32): i32 {
  if (threads == 1) return load<i32>(Address.nextTask);
  const generation = atomic.load<i32>(Address.generation);
  if (atomic.add<i32>(Address.arrivals, 1) == threads - 1) {
    atomic.store<i32>(Address.arrivals, 0);
    // A copy, because thread 0 may choose again before a slow thread has looked.
    store<i32>(Address.publishedTask, load<i32>(Address.nextTask));
    atomic.store<i32>(Address.generation, generation + 1);
    if (atomic.load<i32>(Address.sleepers)) atomic.notify(Address.generation, -1);
  }
  for (let spins = 0; atomic.load<i32>(Address.generation) == generation; spins++) {
    if (spins < SPINS) continue;
    atomic.add<i32>(Address.sleepers, 1);
    atomic.wait<i32>(Address.generation, generation, -1);
    atomic.sub<i32>(Address.sleepers, 1);
  }
  return load<i32>(Address.publishedTask);
}
