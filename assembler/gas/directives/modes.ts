import { quote, unsupported } from '../../diagnostics';
import type { Directive, Directives } from '../unit';

const code =
  (bits: 16 | 32, wideStack = false): Directive =>
  (_, { mode, foreign }) => {
    Object.assign(mode, { bits, wideStack });
    foreign.delete('64-bit');
  };

/** From `pentiumpro` on, and with `.nop`, GNU as pads with other no-ops. */
const PROCESSORS: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ i8086: 86, i186: 186, i286: 286, i386: 386, i486: 486, i586: 586, i686: 686 },
    ...{ pentium: 586, generic32: 386, default: 686 },
  }),
);

export const MODE_DIRECTIVES: Directives = {
  code16: code(16),
  code16gcc: code(16, true),
  code32: code(32),
  code64(_, { foreign }, word) {
    foreign.add('64-bit');
    throw unsupported('64-bit code', word);
  },
  intel_syntax(_, { foreign }, word) {
    foreign.add('intel');
    throw unsupported('Intel syntax', word);
  },
  att_syntax(cursor, { foreign }, word) {
    foreign.delete('intel');
    cursor.match(/prefix/y);
    if (!cursor.match(/noprefix/y)) return;
    foreign.add('intel');
    throw unsupported('AT&T syntax without % before registers', word);
  },
  arch(cursor, { mode }) {
    // gcc defines i386 as 1, and builds that say `.arch i386` undo that with -Ui386.
    if (cursor.match(/1\b/y)) return void (mode.processor = 386);
    const word = cursor.expectSymbolName();
    if (cursor.accept(',') && !cursor.match(/(no)?jumps/y)) throw cursor.expected('jumps or nojumps');
    // A name with a dot turns an extension on or off, and leaves the processor as it is.
    if (word.name.startsWith('.') && word.name !== '.nop') return;
    const processor = PROCESSORS.get(word.name);
    if (!processor) throw unsupported(`.arch ${quote(word.name)}`, word);
    mode.processor = processor;
  },
};
