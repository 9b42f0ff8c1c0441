import type { Command } from 'commander';
import { resolvePath } from '../common/paths';
import { InputGuard } from '../node/output-file';
import { writeDisk } from '../node/write-disk';
import type { CommandContext } from './context';
import { addLaunchFlags, type LaunchFlags, withLaunch } from './launch-flags';

export function registerDiskCommand(program: Command, context: CommandContext): void {
  const command = program
    .command('disk')
    .description('write the disk that the debugger would boot')
    .requiredOption('-o, --output <file>', 'where to write the raw image');
  addLaunchFlags(command).action((file: string | undefined, flags: LaunchFlags & { output: string }) => {
    const guard = new InputGuard(context.host, '-o');
    return withLaunch(file, flags, { ...context, host: guard.host }, ({ attributes, disk }) =>
      guard.write(resolvePath(context.directory, flags.output), attributes, (output) =>
        writeDisk(disk, output),
      ),
    );
  });
}
