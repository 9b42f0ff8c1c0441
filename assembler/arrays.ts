/**
 * The list with one more item. On the first `push` an array takes room for 17, and a large source keeps
 * tens of thousands of lists of one or two.
 */
export function appended<T>(list: T[] | undefined, item: T): T[] {
  if (!list || list.length === 0) return [item];
  if (list.length === 1) return [list[0], item];
  list.push(item);
  return list;
}
