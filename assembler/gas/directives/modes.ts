import { quote, unsupported } from '../../diagnostics';
import type { Bits } from '../../encode/instruction';
import { ANY_PROCESSOR, PROCESSORS } from '../../encode/processors';
import type { Directive, Directives } from '../unit';

const code =
  (bits: Bits, wideStack = false): Directive =>
  (_, { mode }) =>
    void Object.assign(mode, { bits, wideStack });

const syntax =
  (intel: boolean): Directive =>
  (cursor, { dialect }) => {
    const bareRegisters = cursor.match(/(no)?prefix\b/y)?.[1] !== undefined;
    Object.assign(dialect, { intel, bareRegisters });
  };

/** From `pentiumpro` on, and with `.nop`, GNU as pads with other no-ops. */
const ARCHITECTURES: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ i8086: 86, i186: 186, i286: 286, i386: 386, i486: 486, i586: 586, i686: 686 },
    ...{ pentium: 586, generic32: 386, default: ANY_PROCESSOR },
  }),
);

export const MODE_DIRECTIVES: Directives = {
  code16: code(16),
  code16gcc: code(16, true),
  code32: code(32),
  code64: code(64),
  intel_syntax: syntax(true),
  att_syntax: syntax(false),
  arch(cursor, { mode }) {
    // gcc defines i386 as 1, and builds that say `.arch i386` undo that with -Ui386.
    if (cursor.match(/1\b/y))
      return void Object.assign(mode, { processor: PROCESSORS[386].level, strictArch: true });
    const word = cursor.expectSymbolName();
    if (cursor.accept(',') && !cursor.match(/(no)?jumps/y)) throw cursor.expected('jumps or nojumps');
    // A name with a dot turns an extension on or off, and leaves the processor as it is.
    if (word.name.startsWith('.') && word.name !== '.nop')
      return void (mode.strictArch &&= word.name.startsWith('.no'));
    const processor = ARCHITECTURES.get(word.name);
    if (!processor) throw unsupported(`.arch ${quote(word.name)}`, word);
    Object.assign(mode, { processor, strictArch: processor !== ANY_PROCESSOR });
  },
};
