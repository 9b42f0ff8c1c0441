import { quote, type Reporter } from '../../diagnostics';
import { type CrossReference, type NameRecord, newRecord } from '../../symbols/cross-reference';
import { type MacroDefinition, sameDefinition } from './definition';
import type { MacroTable } from './expander';
import { render, type Token, tokenSite } from './tokens';

/** What `gcc -m32` on Linux defines, as far as assembler sources ask. */
export const PREDEFINED = {
  ...{ __ASSEMBLER__: '1', __ELF__: '1', __STDC__: '1', __GNUC__: '12', __GNUC_MINOR__: '2' },
  ...{ __i386__: '1', __i386: '1', i386: '1', __i686__: '1', __ILP32__: '1', _ILP32: '1' },
  ...{ __linux__: '1', __linux: '1', linux: '1', __unix__: '1', __unix: '1', unix: '1' },
  ...{ __SIZEOF_POINTER__: '4', __SIZEOF_LONG__: '4', __SIZEOF_INT__: '4', __CHAR_BIT__: '8' },
  ...{ __USER_LABEL_PREFIX__: '', __REGISTER_PREFIX__: '' },
};

/** The macros of `#define`, and where their names are written. */
export class Defines implements MacroTable {
  /** A record outlives `#undef`, and may be older than the definition: `#ifndef X` comes before `#define X`. */
  readonly records = new Map<string, NameRecord>();
  private readonly current = new Map<string, MacroDefinition>();

  constructor(
    private readonly crossReference: CrossReference,
    private readonly reporter: Reporter,
  ) {}

  find(name: string): MacroDefinition | undefined {
    return this.current.get(name);
  }

  refer(token: Token): void {
    if (!token.inComment) this.crossReference.referAt(this.recordOf(token), token.position, token.text);
  }

  define(definition: MacroDefinition): void {
    const { name } = definition;
    const earlier = this.current.get(name.text);
    if (earlier && !sameDefinition(earlier, definition)) {
      this.reporter.warning(`${quote(name.text)} is defined again, differently`, tokenSite(name));
    }
    this.current.set(name.text, definition);
    if (definition.body.length > 0)
      this.crossReference.noteUnread(render(definition.body), definition.parameters);
    this.crossReference.define(this.recordOf(name), tokenSite(name));
  }

  undefine(name: Token): void {
    this.refer(name);
    this.current.delete(name.text);
  }

  private recordOf({ text }: Token): NameRecord {
    let record = this.records.get(text);
    if (!record) this.records.set(text, (record = newRecord(text, 'define')));
    return record;
  }
}
