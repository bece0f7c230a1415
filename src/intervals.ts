/** The last interval of a rising list that starts at or below `value`, or the first. */
export function intervalOf(edges: ArrayLike<number>, value: number, count = edges.length - 1): number {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (edges[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}
