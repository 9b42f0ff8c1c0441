import { Command, CommanderError } from 'commander';
import { version } from '../../package.json';
import { LaunchError } from '../launch/index';
import { registerBuildCommand } from './build-command';
import { registerCheckCommand } from './check-command';
import {
  EXIT_FINE,
  EXIT_PROGRAM_AT_FAULT,
  EXIT_WRONG_CALL,
  type CommandContext,
  type Terminal,
} from './context';
import { registerDiskCommand } from './disk-command';
import { printDiagnostics } from './messages';
import { registerRunCommand } from './run-command';

const withoutBareBuild = (arg: string): string => (arg === '--build' ? '--build=' : arg);

/** Gives the exit status. */
export async function runCommandLine(args: string[], terminal: Terminal): Promise<number> {
  const context: CommandContext = { ...terminal, exitCode: EXIT_FINE };
  const program = new Command('bootscope')
    .description('Assemble, boot and debug PC boot code.')
    .version(version)
    .exitOverride()
    .showHelpAfterError('Add --help for the usage.')
    .configureOutput({
      writeOut: (text) => terminal.print(text),
      writeErr: (text) => terminal.printError(text),
    });
  registerBuildCommand(program, context);
  registerDiskCommand(program, context);
  registerRunCommand(program, context);
  registerCheckCommand(program, context);
  program
    .command('dap')
    .description('serve the Debug Adapter Protocol on standard input and output')
    .action(async () => void (await import('./serve-dap')).serveDap(terminal.host));

  try {
    // A target comes only after `=`, so that `--build kernel.c` leaves the file alone.
    await program.parseAsync(args.map(withoutBareBuild), { from: 'user' });
    return context.exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT_FINE : EXIT_WRONG_CALL;
    if (!(error instanceof LaunchError)) throw error;
    if (error.diagnostics.length > 0) printDiagnostics(error.diagnostics, terminal);
    else terminal.printError(`bootscope: error: ${error.message}\n`);
    return error.programAtFault ? EXIT_PROGRAM_AT_FAULT : EXIT_WRONG_CALL;
  }
}
