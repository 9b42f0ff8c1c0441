import { join } from 'node:path';
import { errorMessage } from '../common/format';
import { createNodeHost } from '../node/node-host';
import { EXIT_WRONG_CALL } from './context';
import { ProgressLine } from './progress-line';

async function main(args: string[]): Promise<void> {
  const host = createNodeHost({ bundledDirectory: join(__dirname, '..', 'examples', 'bundled') });
  // An editor waits on this start, so the argument parser is not even loaded for it.
  if (args.length === 1 && args[0] === 'dap') return void (await import('./serve-dap')).serveDap(host);

  // A reader such as `head` may leave early.
  process.stdout.on('error', () => process.exit());
  const { runCommandLine } = await import('./program');
  process.exitCode = await runCommandLine(args, {
    host,
    directory: process.cwd(),
    print: (text) => process.stdout.write(text),
    printError: (text) => process.stderr.write(text),
    progress: process.env.TERM === 'dumb' ? undefined : new ProgressLine(process.stderr),
    onInterrupt(listener) {
      process.once('SIGINT', listener);
      return () => process.off('SIGINT', listener);
    },
  });
}

main(process.argv.slice(2)).catch((error) => {
  process.stderr.write(`bootscope: internal error: ${errorMessage(error)}\n`);
  process.exitCode = EXIT_WRONG_CALL;
});
