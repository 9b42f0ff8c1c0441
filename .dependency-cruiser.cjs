/** Top row first. A folder imports only from itself and from the rows below its own. */
const ROWS = {
  adapter: [
    ['cli'],
    ['node'],
    ['dap', 'views'],
    ['debugger', 'check'],
    ['sourcemap'],
    ['launch'],
    ['program', 'project'],
    ['disk', 'x86'],
    ['common'],
  ],
  extension: [['walkthrough'], ['debug', 'editor', 'panels', 'check'], ['project'], ['common'], ['language']],
};

const anyOf = (names) => `(${names.join('|')})`;

function rowRules(top, rows) {
  const forEachFolder = rows.flatMap((row, index) =>
    row.map((folder) => ({
      name: `${top}-${folder}-imports-downwards`,
      from: { path: `^${top}/${folder}/` },
      to: { path: `^${top}/`, pathNot: `^${top}/${anyOf([folder, ...rows.slice(index + 1).flat()])}/` },
    })),
  );
  const inNoRow = {
    name: `${top}-folders-have-a-row`,
    from: {},
    to: { path: `^${top}/`, pathNot: `^${top}/${anyOf(rows.flat())}/` },
  };
  return [...forEachFolder, inNoRow];
}

const RULES = [
  { name: 'no-cycles', from: {}, to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } } },
  ...Object.entries(ROWS).flatMap(([top, rows]) => rowRules(top, rows)),
  {
    name: 'cores-stand-alone',
    comment: 'The assembler and the emulator get files and disks through interfaces.',
    from: { path: '^(assembler|emulator)/' },
    to: { pathNot: '^$1/' },
  },
  {
    name: 'shared-assembler-knows-no-syntax',
    from: { path: '^assembler/', pathNot: '^assembler/(gas/|nasm/|assemble\\.ts|index\\.ts)' },
    to: { path: '^assembler/(gas|nasm)/' },
  },
  {
    name: 'syntaxes-stand-apart',
    from: { path: '^assembler/(gas|nasm)/' },
    to: { path: '^assembler/(gas|nasm)/', pathNot: '^assembler/$1/' },
  },
  {
    name: 'only-debug-info-above-the-launch',
    comment: 'These see a program through DebugInfo, whichever tool made it.',
    from: { path: '^adapter/(sourcemap|debugger|check|views|dap)/' },
    to: { path: '^assembler/' },
  },
  {
    name: 'node-stays-apart',
    comment: 'The rest of the adapter must be able to run in a browser.',
    from: { path: '^adapter/', pathNot: '^adapter/(cli|node)/' },
    to: { dependencyTypes: ['core'] },
  },
  {
    name: 'adapter-knows-no-editor',
    from: { path: '^adapter/' },
    to: { path: ['^extension/', '^vscode$', '@types/vscode'] },
  },
  { name: 'source-uses-no-tests', from: {}, to: { path: '^test/' } },
];

module.exports = {
  forbidden: RULES.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    doNotFollow: { path: 'node_modules' },
    tsConfig: { fileName: 'tsconfig.json' },
    // An import of a type ties two folders together as much as any other.
    tsPreCompilationDeps: true,
  },
};
