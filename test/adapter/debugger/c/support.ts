import { compileDisk } from '../../../support/compiled';
import { connect } from '../../../support/dap';
import { lineOf } from '../../../support/debug-run';

export const BUILDS = ['gcc', 'clang'].flatMap((compiler) =>
  ['-O0', '-O2', '-Os'].map((level) => ({ compiler, level, flags: ['-g', level] })),
);

/** A protocol client that is stopped in the loader of a compiled program. Frames are counted from 0. */
export async function debugC(files, options = {}, program = compileDisk(files, options)) {
  const client = connect();
  await client.launch({ disk: program.disk, symbols: [program.elf], cwd: program.folder });
  const [[mainName, mainText]] = Object.entries(files);
  const children = async ({ variablesReference }, more) =>
    (await client.request('variables', { variablesReference, ...more })).variables;
  const scope = async (name, frame = 0) =>
    (await client.request('scopes', { frameId: frame + 1 })).scopes.find((each) => each.name === name);
  const breakAt = async (fragment, clauses = {}) => {
    const breakpoints = fragment ? [{ line: lineOf(mainText, fragment), ...clauses }] : [];
    const source = { path: program.path(mainName) };
    return (await client.request('setBreakpoints', { source, breakpoints })).breakpoints[0];
  };
  const valuesOf = (rows) => Object.fromEntries(rows.map(({ name, value }) => [name, value]));
  return Object.assign(client, {
    program,
    children,
    scope,
    breakAt,
    valuesOf,
    async runTo(fragment) {
      await breakAt(fragment);
      await client.move('continue');
      await breakAt();
    },
    async runToFunction(name) {
      await client.request('setFunctionBreakpoints', { breakpoints: [{ name }] });
      await client.move('continue');
      await client.request('setFunctionBreakpoints', { breakpoints: [] });
    },
    locals: async (frame = 0) => valuesOf(await children(await scope('Locals', frame))),
    watch: (expression, frame = 0, more = {}) =>
      client.request('evaluate', { expression, frameId: frame + 1, context: 'watch', ...more }),
    show: (expression, frame = 0) => client.evaluate(expression, { frameId: frame + 1, context: 'watch' }),
    type: (line, frame = 0) => client.evaluate(line, { frameId: frame + 1, context: 'repl' }),
    line: async () => mainText.split('\n')[(await client.frames())[0].line - 1].trim(),
    frameOf: async (name) => (await client.frames()).findIndex((frame) => frame.name.split(' ')[0] === name),
  });
}
