import { type LaunchAttributes, LaunchError } from '../launch';
import { describeBuild } from '../launch/project-build';
import { buildFirst } from '../node/build-first';
import { runMake } from '../node/run-make';
import type { Terminal } from './context';
import { displayPath, printable, printNotes } from './messages';

/** All that make prints goes to standard error, so that a report on standard output stays whole. */
export async function buildProject(attributes: LaunchAttributes, terminal: Terminal): Promise<void> {
  const { host } = terminal;
  const failure = await buildFirst(attributes, host, (command) => {
    printNotes(
      [`Running "${describeBuild(command.targets)}" in ${displayPath(command.directory, terminal)}`],
      terminal,
    );
    return runMake(command, {
      files: host,
      onOutput: (text) => terminal.printError(printable(text)),
      inTerminal: true,
    });
  });
  if (!failure) return;
  const { message, result, bootsOldImage, kernel } = failure;
  if (bootsOldImage) return printNotes([message], terminal);
  const advice = kernel
    ? ` To start the kernel without its loader: --kernel ${displayPath(kernel, terminal)}`
    : '';
  throw new LaunchError(printable(message + advice), { programAtFault: result.missingTool === undefined });
}
