/** The index of the last of `count` rising values that is not above `limit`; 0 if there is none. */
export function lastAtOrBelow(count: number, valueAt: (index: number) => number, limit: number): number {
  let low = 0;
  let high = count - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (valueAt(middle) <= limit) low = middle;
    else high = middle - 1;
  }
  return low;
}

export const lastNotAbove = (values: readonly number[], limit: number): number =>
  lastAtOrBelow(values.length, (index) => values[index], limit);
