import type { Command } from 'commander';
import { resolvePath } from '../common/paths';
import { LaunchError } from '../launch';
import { ImageLoader } from '../launch/image-loader';
import { InputGuard, writeAll } from '../node/output-file';
import type { CommandContext } from './context';
import { addLaunchFlags, attributesFromFlags, type LaunchFlags } from './launch-flags';
import { formatListing } from './listing';
import { printDiagnostics, printNotes } from './messages';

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
  const notASource = () => new LaunchError('build takes an assembly source.');
  if (attributes.program === undefined) throw notASource();
  if (attributes.build)
    throw new LaunchError('build assembles one source by itself, so it takes no --build.');
  if (flags.output === undefined && !flags.listing)
    throw new LaunchError('build needs -o FILE, --listing, or both.');

  const guard = new InputGuard(context.host, '-o');
  const loader = new ImageLoader(attributes, guard.host);
  let image;
  try {
    image = loader.load(attributes.program, 'program');
  } finally {
    printNotes(loader.notes, context);
  }
  const { bytes, debugInfo } = image;
  if (!debugInfo) throw notASource();
  printDiagnostics(loader.diagnostics, context);

  if (flags.output !== undefined) {
    guard.write(resolvePath(context.directory, flags.output), attributes, (output) =>
      writeAll(output, bytes),
    );
  }
  if (flags.listing) context.print(formatListing(bytes, debugInfo, context));
}
