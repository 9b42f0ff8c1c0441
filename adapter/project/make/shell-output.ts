import { findFiles, type Folder } from './folder';
import { matchesGlob, splitShellCommands, UNKNOWN } from './words';

const DEEPEST_FIND = 6;
const MOST_FOLDERS = 200;

/** Nothing is run. But the commands with which Makefiles list their sources can be answered by looking. */
export function shellOutput(command: string, folder: Folder): string {
  const commands = splitShellCommands(command);
  if (commands.length !== 1 || command.includes(UNKNOWN)) return UNKNOWN;
  const [program, ...args] = commands[0];
  if (program === 'pwd') return folder.resolve('.');
  if (program === 'ls' && args.length > 0 && args.every((word) => /^[^-].*\*/.test(`./${word}`)))
    return args.flatMap((pattern) => findFiles(pattern, folder)).join(' ');
  return (program === 'find' ? find(args, folder) : undefined)?.join(' ') ?? UNKNOWN;
}

/** Only `find FOLDERS [-type f] -name PATTERN`, in a small tree. */
function find(args: string[], folder: Folder): string[] | undefined {
  const first = args.findIndex((word) => word.startsWith('-'));
  const tests = args.slice(first).join(' ');
  const pattern = /^(?:-type f )?-name \\?([^\s?[]+)(?: -type f)?$/.exec(tests)?.[1];
  if (first < 0 || pattern === undefined) return undefined;
  const found: string[] = [];
  const queue = (first > 0 ? args.slice(0, first) : ['.']).map((path) => ({ path, depth: 0 }));
  for (const { path, depth } of queue) {
    if (depth > DEEPEST_FIND || queue.length > MOST_FOLDERS) return undefined;
    for (const name of folder.list(path).sort()) {
      const child = `${path.replace(/\/$/, '')}/${name}`;
      if (matchesGlob(pattern, name)) found.push(child);
      else if (!name.startsWith('.') && folder.isFolder(child)) queue.push({ path: child, depth: depth + 1 });
    }
  }
  return found;
}
