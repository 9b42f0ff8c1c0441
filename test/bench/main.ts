// Usage: npm run bench [-- ROW...]. Prints a Markdown table.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { cpus, loadavg, tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { ASSEMBLING_ROWS } from './rows/assembling';
import { COMMAND_ROWS } from './rows/commands';
import { DEBUGGING_ROWS } from './rows/debugging';
import { REUSE_ROWS } from './rows/reuse';
import { SPEED_ROWS } from './rows/speed';
import { STARTING_ROWS } from './rows/starting';
import { SYMBOL_ROWS } from './rows/symbols';
import { PEER_COMMANDS, PEER_PACKAGES } from './tools/peers';

const ROWS = {
  ...SPEED_ROWS,
  ...STARTING_ROWS,
  ...SYMBOL_ROWS,
  ...DEBUGGING_ROWS,
  ...REUSE_ROWS,
  ...ASSEMBLING_ROWS,
  ...COMMAND_ROWS,
};
const ROWS_WITHOUT_PEERS = ['launch', 'sparse', 'pause', 'memory', 'edits', 'restarts', 'check', 'endless'];

const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function refuse(reason) {
  console.error(reason);
  process.exit(2);
}

async function main(names) {
  // Node parses these certificates at every start, whatever it then runs.
  delete process.env.NODE_EXTRA_CA_CERTS;
  const unknown = names.find((name) => !Object.hasOwn(ROWS, name));
  if (unknown) refuse(`There is no row "${unknown}". The rows are: ${Object.keys(ROWS).join(' ')}`);
  const folders = process.env.PATH.split(delimiter);
  const missing = PEER_COMMANDS.filter(
    (command) => !folders.some((folder) => existsSync(join(folder, command))),
  );
  const needsPeers = names.length === 0 || names.some((name) => !ROWS_WITHOUT_PEERS.includes(name));
  if (needsPeers && missing.length > 0)
    refuse(`Missing: ${missing.join(', ')}. Run: sudo apt-get install ${PEER_PACKAGES}`);
  execFileSync(process.execPath, ['scripts/build.mjs', 'cli'], { stdio: ['ignore', 'ignore', 'inherit'] });

  console.log(
    `${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}, load ${loadavg()[0].toFixed(1)}.\n`,
  );
  printRow('Measure', 'Bootscope', 'Compared with');
  printRow('---', '---', '---');
  for (const name of names.length > 0 ? names : Object.keys(ROWS)) {
    const scratch = mkdtempSync(join(tmpdir(), 'bootscope-bench-'));
    try {
      const { measure, ours, peers = [] } = await ROWS[name](scratch);
      printRow(measure, ours, peers.join(', '));
    } catch (error) {
      console.error(`The row "${name}" failed: ${error.message}`);
      process.exitCode = 1;
    } finally {
      rmSync(scratch, { recursive: true });
    }
  }
}

main(process.argv.slice(2));
