import type { Command } from 'commander';
import {
  checkLaunch,
  type CheckReport,
  DEFAULT_MAX_INSTRUCTIONS,
  describeCuts,
  describeProfiles,
  type Finding,
} from '../check';
import { hex, plural } from '../common/format';
import { type Launch, LaunchError } from '../launch';
import {
  type CommandContext,
  EXIT_FINE,
  EXIT_INTERRUPTED,
  EXIT_PROGRAM_AT_FAULT,
  type Terminal,
} from './context';
import { addLaunchFlags, type LaunchFlags, withLaunch } from './launch-flags';
import { asLongWork } from './long-work';
import { displayPath, printable } from './messages';
import { parseCount } from './run-command';

interface CheckFlags extends LaunchFlags {
  maxInstructions: number;
  json?: boolean;
}

export function registerCheckCommand(program: Command, context: CommandContext): void {
  const command = program
    .command('check')
    .description('boot a program on every BIOS profile, and report why it would fail on a real machine')
    .option('--max-instructions <n>', 'the most to run on each profile', parseCount, DEFAULT_MAX_INSTRUCTIONS)
    .option('--json', 'print the findings and outcomes as JSON');
  addLaunchFlags(command).action((file: string | undefined, flags: CheckFlags) =>
    withLaunch(file, flags, context, async (launch) => {
      if (flags.maxInstructions < 1) throw new LaunchError('--max-instructions must be at least 1.');
      const whole = await checkUnlessInterrupted(launch, flags.maxInstructions, context);
      if (!whole) {
        context.printError('bootscope: Ctrl+C ended the check.\n');
        context.exitCode = EXIT_INTERRUPTED;
        return;
      }
      const report = flags.bios === undefined ? whole : narrowed(whole, flags.bios);
      if (flags.json) context.print(`${JSON.stringify(toJson(report), undefined, 2)}\n`);
      else printReport(report, whole, context);
      const isAtFault = report.findings.some(({ severity }) => severity !== 'note');
      context.exitCode = isAtFault ? EXIT_PROGRAM_AT_FAULT : EXIT_FINE;
    }),
  );
}

function checkUnlessInterrupted(
  launch: Launch,
  maxInstructions: number,
  terminal: Terminal,
): Promise<CheckReport | undefined> {
  return asLongWork(terminal, async (work) => {
    const { signal } = work;
    const onProgress = (profile: string, fraction: number) =>
      work.showProgress(`Checking on ${profile}: ${Math.floor(100 * fraction)}%`);
    try {
      return await checkLaunch(launch, { host: terminal.host, maxInstructions, signal, onProgress });
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  });
}

function narrowed({ findings, silenced, profiles }: CheckReport, bios: string): CheckReport {
  const own = profiles.filter(({ name }) => name === bios);
  if (own.length === 0) throw new LaunchError(`The ${bios} profile changes nothing for this kind of disk.`);
  const isSeen = (finding: Finding): boolean => finding.profiles.includes(bios);
  return { findings: findings.filter(isSeen), silenced: silenced.filter(isSeen), profiles: own };
}

function toJson({ findings, silenced, profiles }: CheckReport): object {
  const publish = ({
    code,
    severity,
    file,
    line,
    column,
    function: owner,
    address,
    profiles,
    message,
    machines,
    fix,
  }: Finding) => ({
    ...{ code, severity, file, line, column, function: owner, address, profiles, message, machines, fix },
  });
  return {
    findings: findings.map(publish),
    silenced: silenced.map(publish),
    profiles: profiles.map(({ name, outcome, same, instructions, cutShort }) => ({
      name,
      outcome,
      same,
      instructions,
      cutShort,
    })),
  };
}

function printReport(
  { findings, silenced, profiles }: CheckReport,
  whole: CheckReport,
  terminal: Terminal,
): void {
  for (const finding of findings) terminal.printError(printable(formatFinding(finding, whole, terminal)));
  const width = Math.max(...profiles.map(({ name }) => name.length));
  const rows = profiles.map(({ name, outcome, same, cutShort }, index) => {
    return `${name.padEnd(width)}  ${same && index > 0 && !cutShort && !profiles[0].cutShort ? 'The same.' : outcome}`;
  });
  const counts = (['error', 'warning', 'note'] as const).flatMap((severity) => {
    const count = findings.filter((finding) => finding.severity === severity).length;
    return count > 0 ? plural(count, severity) : [];
  });
  const summary = `${counts.join(', ') || 'No findings'} on ${plural(profiles.length, 'profile')}`;
  terminal.print(
    printable(
      `${rows.join('\n')}\n\n${summary}${silenced.length > 0 ? `; ${silenced.length} silenced` : ''}.\n`,
    ),
  );
  const cuts = describeCuts(profiles, '--max-instructions');
  if (cuts) terminal.print(`${cuts}\n`);
}

function formatFinding(finding: Finding, { profiles }: CheckReport, terminal: Terminal): string {
  const { file, line, column, address, severity, message, code, machines, fix, expandedFrom } = finding;
  const place = line === undefined ? hex(address) : `${line}:${column}`;
  return [
    `${displayPath(file, terminal)}:${place}: ${severity}: ${finding.function ? `In ${finding.function}: ` : ''}${message} [${code}]`,
    ...expandedFrom.map(
      ({ macro, location }) =>
        `  In ${macro}, called at ${displayPath(location.file, terminal)}:${location.line}`,
    ),
    `  Seen on ${describeProfiles(finding, profiles)}. Happens on ${machines}.`,
    `  Fix: ${fix}`,
    '\n',
  ].join('\n');
}
