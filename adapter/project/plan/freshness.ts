import type { Files } from '../../common/files';
import { relativePath } from '../../common/paths';
import { filesOf } from '../emulators/setup';
import { isAssemblyPath, isCompiledPath, isHeaderPath } from '../file-kinds';
import type { Entry } from '../walk';
import { bootFileOf, type Plan } from './plan';
import { makes, sourcesOf } from './steps';

/** A sentence for each of the plan's files that is older than a source of it. `entries` are the project's files. */
export function staleFiles(plan: Plan, entries: Entry[], files: Files): string[] {
  const bootFile = bootFileOf(plan.setup, files);
  return [...new Set(filesOf(plan.setup))].flatMap((file) => {
    const made = files.factsOf(file)?.modified ?? Infinity;
    const newer = inputsOf(file, plan, file === bootFile ? entries : [])
      .map((path) => ({ path, modified: files.factsOf(path)?.modified ?? 0 }))
      .filter(({ modified }) => modified > made)
      .sort((a, b) => b.modified - a.modified);
    if (newer.length === 0) return [];
    const [image, source] = [file, newer[0].path].map((path) => relativePath(plan.folder, path));
    const others = newer.length > 1 ? ` and ${newer.length - 1} more of its sources` : '';
    return `${image} is older than ${source}${others}, so it may lack your latest changes.`;
  });
}

function inputsOf(file: string, { builder, targets }: Plan, entries: Entry[]): string[] {
  const maker = builder?.makerOf(file);
  const work = builder && targets.length > 0 ? builder.workOf(...(maker ? [maker] : targets)) : undefined;
  const known = work && makes(work, file) ? [...work.inputs, ...sourcesOf([work])] : [];
  const isKnown = known.length > 0 && work?.isComplete;
  // Few Makefiles name their headers.
  const isInput = (path: string) =>
    isHeaderPath(path) || (!isKnown && (isCompiledPath(path) || isAssemblyPath(path)));
  return [...new Set([...known, ...entries.map(({ path }) => path).filter(isInput)])];
}
