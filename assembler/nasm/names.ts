import { appended } from '../arrays';
import type { MacroCalls, Position } from '../source/mapped-text';
import { type NameRecord, newRecord } from '../symbols/cross-reference';
import type { AssemblySymbol } from '../types';
import type { Unit } from '../unit';
import { NOWHERE, siteOf, Token } from './tokens';

const WRITTEN_NAME = /^(?:%[%$]+)?[\w.?@$#~\u0080-\uffff]+/;
const UNIQUE_PREFIX = /^\.\.@\d+\./;
const SIGIL = /^%[%$]+/;
const NO_CALLS: MacroCalls = [];

/** A `$` before a name is not part of it. */
const positionOfName = ({ text, position }: Token): Position => (text[0] === '$' ? position + 1 : position);

/** A define of a macro or a context has one record, however often it is made. */
const defineKey = ({ text }: Token): string =>
  text[0] === '.' || text[0] === '%' ? text.replace(UNIQUE_PREFIX, '%%').replace(/^%\$+/, '%$$') : text;

/** Where names are written, for the editor. It lasts through all passes. */
export class Names {
  readonly defines = new Map<string, NameRecord>();
  readonly macros = new Map<string, NameRecord>();
  /** The bodies of defines, which may never be expanded. */
  readonly unread = new Map<Position, readonly Token[]>();

  constructor(private readonly unit: Unit) {}

  mention(record: NameRecord | undefined, token: Token): void {
    if (!record || token.position === NOWHERE) return;
    const position = positionOfName(token);
    if (record.references?.at(-1) !== position) record.references = appended(record.references, position);
  }

  /** A name in `%ifdef` or `%undef`, which may be defined later or never. */
  mentionDefine(token: Token): void {
    this.mention(this.recordOf('define', token), token);
  }

  /** Definitions after the first count as references. */
  noteDefinition(record: NameRecord, token: Token): void {
    if (record.definition) return this.mention(record, token);
    const position = positionOfName(token);
    const isAsShown = token.position === NOWHERE || token.shown.position === position;
    record.definition = siteOf(
      isAsShown ? token : new Token('name', token.text, position, token.length),
      NO_CALLS,
    );
  }

  define(kind: 'define' | 'macro', token: Token): NameRecord {
    const record = this.recordOf(kind, token);
    this.noteDefinition(record, token);
    return record;
  }

  noteUnread(tokens: readonly Token[]): void {
    if (tokens.length > 0) this.unread.set(tokens[0].position, tokens);
  }

  private recordOf(kind: 'define' | 'macro', token: Token): NameRecord {
    const [records, name] = [kind === 'define' ? this.defines : this.macros, defineKey(token)];
    let record = records.get(name);
    if (!record) records.set(name, (record = newRecord(name, kind)));
    return record;
  }

  /** A local label is also written `.loop`, a unique one `%%skip`, and a macro may be written in another case. */
  readonly writtenLength = (name: string, position: Position): number => {
    const written = WRITTEN_NAME.exec(this.unit.sources.restOfLine(position))?.[0].toLowerCase() ?? '';
    const ending = written.replace(SIGIL, '.');
    const full = name.toLowerCase().replace(SIGIL, '.');
    return full === ending || (ending[0] === '.' && full.endsWith(ending)) ? written.length : 0;
  };

  describe(record: NameRecord): AssemblySymbol {
    return this.unit.crossReference.describe(record, this.writtenLength);
  }
}
