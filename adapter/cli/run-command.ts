import { InvalidArgumentError, type Command } from 'commander';
import type { Machine } from '../../emulator';
import { parseInteger } from '../launch/attributes';
import { createMachine, type Launch, LaunchError } from '../launch/index';
import { SourceMap } from '../sourcemap/source-map';
import {
  EXIT_FINE,
  EXIT_INTERRUPTED,
  EXIT_PROGRAM_AT_FAULT,
  type CommandContext,
  type Terminal,
} from './context';
import { addLaunchFlags, repeated, withLaunch, type LaunchFlags } from './launch-flags';
import { asLongWork } from './long-work';
import { Boot } from './run/boot';
import { parseDump, parsePlace, whereItLies } from './run/places';
import { formatReport, makeReport } from './run/report';

const DEFAULT_MAX_INSTRUCTIONS = 500_000_000;

interface RunFlags extends LaunchFlags {
  until?: string;
  untilText?: string;
  maxInstructions: number;
  dump?: string[];
  json?: boolean;
}

export function registerRunCommand(program: Command, context: CommandContext): void {
  const command = program
    .command('run')
    .description('boot a program, and print the screen and why it stopped')
    .option('--until <address|symbol>', 'stop before the instruction there')
    .option('--until-text <text>', 'stop when this is on the screen, the serial port or port 0xe9')
    .option('--max-instructions <n>', 'stop after so many', parseCount, DEFAULT_MAX_INSTRUCTIONS)
    .option('--dump <address:length>', 'print this memory at the end; may be repeated', repeated)
    .option('--json', 'print the whole final state as JSON');
  addLaunchFlags(command).action((file: string | undefined, flags: RunFlags) =>
    withLaunch(file, flags, context, async (launch) => {
      const hasOwnLimit = command.getOptionValueSource('maxInstructions') !== 'default';
      const machine = createMachine(launch);
      try {
        context.exitCode = await runAndReport(machine, launch, { ...flags, hasOwnLimit }, context);
      } finally {
        machine.release();
      }
    }),
  );
}

/** Gives the exit status. */
async function runAndReport(
  machine: Machine,
  { images }: Launch,
  flags: RunFlags & { hasOwnLimit: boolean },
  terminal: Terminal,
): Promise<number> {
  const { untilText, maxInstructions, hasOwnLimit } = flags;
  if (untilText === '') throw new LaunchError('--until-text needs some text.');
  const until = flags.until === undefined ? undefined : parsePlace(flags.until, '--until', images);
  const dumps = (flags.dump ?? []).map((text) => parseDump(text, images, machine.memory.size));

  // Following the program's bytes slows its copies down, so it is done only for a label.
  const sourceMap =
    until?.label || dumps.some(({ label }) => label) ? new SourceMap(machine, images) : undefined;
  const boot = new Boot(machine, sourceMap, { until, untilText, maxInstructions, hasOwnLimit });
  const outcome = await asLongWork(terminal, (work) => boot.run(work));
  // An ELF file's code is found without a record of the run.
  const finalMap = sourceMap ?? new SourceMap(machine, images);
  const report = makeReport(
    machine,
    outcome,
    dumps.map((dump) => whereItLies(dump, finalMap)),
    finalMap,
  );
  terminal.print(flags.json ? `${JSON.stringify(report, undefined, 2)}\n` : formatReport(report));
  if (outcome.stop.reason === 'interrupted') return EXIT_INTERRUPTED;

  const missed = [flags.until, untilText].filter((goal) => goal !== undefined);
  const wasMissed = missed.length > 0 && outcome.stop.reason !== 'until';
  if (wasMissed) terminal.printError(`bootscope: error: the run ended before "${missed.join('" or "')}".\n`);
  return wasMissed || outcome.failed ? EXIT_PROGRAM_AT_FAULT : EXIT_FINE;
}

export function parseCount(text: string): number {
  const count = parseInteger(text);
  if (count === undefined || !Number.isSafeInteger(count))
    throw new InvalidArgumentError('It must be a whole number.');
  return count;
}
