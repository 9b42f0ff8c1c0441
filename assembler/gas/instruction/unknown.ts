import { quote, SourceError } from '../../diagnostics';
import { listSpellings } from '../../encode/catalogue';
import { avxCode, isLaterInstruction, laterInstruction, looksLikeAvx } from '../../encode/later-instructions';
import { hasForm, mnemonicsOf } from '../../encode/mnemonics';
import type { Cursor, Word } from '../../parse/cursor';
import { suggest, type Suggestion } from '../../spelling';
import { DIRECTIVE_NAMES } from '../directives';
import type { GasUnit } from '../unit';

/** What other assemblers call the directives. */
const FOREIGN_DIRECTIVES: ReadonlyMap<string, string> = new Map(
  Object.entries({ db: '.byte', dw: '.word', dd: '.long', dq: '.quad', resb: '.space' }),
);

const macroNames = ({ macros }: GasUnit): string[] =>
  [...macros.defined.values()].map(({ record }) => record.name);

function adviseOn(word: Word, cursor: Cursor, unit: GasUnit): Suggestion {
  const name = word.name.toLowerCase();
  const { intel } = unit.dialect;
  const instead = (reason: string, text: string) => ({
    hint: `; ${reason} '${text}'`,
    repairs: [{ site: word, text }],
  });
  const respelled = name.replace(/[dl]$/, intel ? 'd' : 'l');
  if (hasForm(mnemonicsOf(intel ? 'intel' : 'att').find(respelled)))
    return instead(`in ${intel ? 'Intel' : 'AT&T'} syntax it is`, respelled);
  const directive = FOREIGN_DIRECTIVES.get(name) ?? DIRECTIVE_NAMES.find((known) => known === `.${name}`);
  if (directive && !cursor.atEnd) return instead('in GNU as it is the directive', directive);
  const known = [
    ...macroNames(unit),
    ...listSpellings(intel ? 'intel' : 'att'),
    ...(directive ? [directive] : []),
  ];
  const { hint, repairs } = suggest(word.name, known, word);
  if (!cursor.atEnd) return { hint, repairs };
  return {
    hint: `; a label needs a colon${hint.replace('; did', ', or did')}`,
    repairs: [...repairs, { site: word, text: `${word.name}:` }],
  };
}

export function unknownInstruction(word: Word, cursor: Cursor, unit: GasUnit): SourceError {
  const name = word.name.toLowerCase();
  if (isLaterInstruction(name) || isLaterInstruction(name.replace(/[bwlq]$/, '')))
    return laterInstruction(name, word);
  if (looksLikeAvx(name, cursor.text.slice(word.index + word.length))) return avxCode(word);
  const { hint, repairs } = adviseOn(word, cursor, unit);
  return new SourceError(
    `there is no instruction or macro ${quote(word.name)}${hint}`,
    word,
    undefined,
    repairs,
  );
}

export function unknownDirective(word: Word, unit: GasUnit): SourceError {
  const { hint, repairs } = suggest(word.name, [...macroNames(unit), ...DIRECTIVE_NAMES], word);
  return new SourceError(
    `there is no directive or macro ${quote(word.name)}${hint}`,
    word,
    undefined,
    repairs,
  );
}
