import { isMultibootKernel } from '../project/file-kinds';
import { bootFileOf, type Plan } from '../project/plan/plan';
import { type Entry, walk } from '../project/walk';
import type { Host } from './types';

/**
 * A Multiboot kernel that is newer than the plan's image and than its sources. Putting one into an image takes
 * GRUB's tools or root, which many lack, and it can be started without.
 */
export function freshKernel(plan: Plan, host: Host, entries?: Entry[]): string | undefined {
  if (plan.setup.kernel !== undefined) return undefined;
  const times = [bootFileOf(plan.setup, host), ...plan.sources].map(
    (path) => host.factsOf(path)?.modified ?? 0,
  );
  const since = Math.max(...times);
  return (entries ?? walk(plan.folder, host).files).find(
    ({ path, modified }) => modified > since && isMultibootKernel(path, host),
  )?.path;
}
