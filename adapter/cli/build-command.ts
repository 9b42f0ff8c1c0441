import type { Command } from 'commander';
import { resolvePath } from '../common/paths';
import { LaunchError } from '../launch';
import { ImageLoader } from '../launch/image-loader';
import type { CommandContext } from './context';
import { addLaunchFlags, attributesFromFlags, type LaunchFlags } from './launch-flags';
import { formatListing } from './listing';
import { printDiagnostics, printNotes } from './messages';
import { InputGuard, writeAll } from './output-file';

interface BuildFlags extends LaunchFlags {
  output?: string;
  listing?: boolean;
}

export function registerBuildCommand(program: Command, context: CommandContext): void {
  const command = program
    .command('build')
    .description('assemble a source to a flat binary')
    .option('-o, --output <file>', 'where to write the binary')
    .option('--listing', 'print each line with its address and bytes');
  addLaunchFlags(command).action((file: string | undefined, flags: BuildFlags) =>
    build(file, flags, context),
  );
}

function build(file: string | undefined, flags: BuildFlags, context: CommandContext): void {
  const attributes = attributesFromFlags(file, flags, context.directory);
  const notASource = () => new LaunchError('build takes a .S or .s source.');
  if (attributes.program === undefined) throw notASource();
  if (flags.output === undefined && !flags.listing)
    throw new LaunchError('build needs -o FILE, --listing, or both.');

  const guard = new InputGuard(context.host);
  const loader = new ImageLoader(attributes, guard.host);
  let assembly;
  try {
    ({ assembly } = loader.load(attributes.program, 'program'));
  } finally {
    printNotes(loader.notes, context);
  }
  if (!assembly) throw notASource();
  printDiagnostics(assembly.diagnostics, context);

  const { bytes } = assembly;
  if (flags.output !== undefined) {
    guard.write(resolvePath(context.directory, flags.output), attributes, (output) =>
      writeAll(output, bytes),
    );
  }
  if (flags.listing) context.print(formatListing(assembly, context));
}
