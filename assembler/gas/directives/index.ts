import type { Directive, Directives } from '../unit';
import { CONDITIONAL_DIRECTIVES } from './conditions';
import { DATA_DIRECTIVES } from './data';
import { EXPANSION_DIRECTIVES } from './expansion';
import { MESSAGE_DIRECTIVES } from './messages';
import { MODE_DIRECTIVES } from './modes';
import { PADDING_DIRECTIVES } from './padding';
import { SECTION_DIRECTIVES } from './sections';
import { SYMBOL_DIRECTIVES } from './symbols';

const CALL_FRAME = `sections startproc endproc def_cfa def_cfa_register def_cfa_offset adjust_cfa_offset offset rel_offset
  val_offset register restore undefined same_value remember_state restore_state return_column signal_frame escape
  personality lsda`;

/** They feed listings and debug information, and add nothing to a flat binary. */
const WITHOUT_BYTES = `file line loc ident endfunc stabs stabn stabd symver title sbttl list nolist eject psize
  att_mnemonic operand_check sse_check ${CALL_FRAME.replace(/\w+/g, 'cfi_$&')}`;

const ignore: Directive = (cursor) => void cursor.rest();

function byName(...groups: Directives[]): ReadonlyMap<string, Directive> {
  const entries = groups.flatMap((group) => Object.entries(group));
  return new Map(
    entries.flatMap(([names, directive]) =>
      names.split(/\s+/).map((name) => [`.${name}`, directive] as const),
    ),
  );
}

export const CONDITIONALS = byName(CONDITIONAL_DIRECTIVES);

export const DIRECTIVES = byName(
  CONDITIONAL_DIRECTIVES,
  DATA_DIRECTIVES,
  EXPANSION_DIRECTIVES,
  MESSAGE_DIRECTIVES,
  MODE_DIRECTIVES,
  PADDING_DIRECTIVES,
  SECTION_DIRECTIVES,
  SYMBOL_DIRECTIVES,
  { [WITHOUT_BYTES]: ignore },
);

export const DIRECTIVE_NAMES: readonly string[] = [...DIRECTIVES.keys()].sort();
