/** A list that grows without copying, so that each checkpoint can keep the version it saw. */
export type Chain<T> = { readonly last: T; readonly rest: Chain<T>; readonly length: number } | undefined;

export function append<T>(chain: Chain<T>, item: T): Chain<T> {
  return { last: item, rest: chain, length: lengthOf(chain) + 1 };
}

export function lengthOf(chain: Chain<unknown>): number {
  return chain?.length ?? 0;
}

export function toArray<T>(chain: Chain<T>): T[] {
  const items: T[] = [];
  for (let link = chain; link; link = link.rest) items.push(link.last);
  return items.reverse();
}
