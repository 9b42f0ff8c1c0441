import { hex, hexDigits, plural } from '../../adapter/common/format';
import { baseName } from '../../adapter/common/paths';
import { interruptVector, splitPrefixes } from '../../adapter/x86/opcodes';
import type { Assembly, LineEntry, Syntax } from '../../assembler';
import { BIOS_SERVICES } from '../../emulator';
import { bytesOf, constantBefore, describeFlags, encodingFields } from './instruction-facts';
import { type Cursor, instructionAt, instructionSyntaxAt, type Program, registerIn } from './program';
import { describeDirective } from './reference/directives';
import { describeKeyword } from './reference/keywords';
import { describeMnemonic } from './reference/mnemonics';
import { describePort } from './reference/ports';
import { describeRegister } from './reference/registers';
import type { Word } from './statement';
import { symbolAt, type WrittenSymbol } from './symbols';

export interface Hover {
  word: Word;
  /** Markdown, to be shown with rules between. */
  sections: string[];
}

export function hoverAt(program: Program, cursor: Cursor): Hover | undefined {
  const word = program.textOf(cursor.file).wordAt(cursor.line, cursor.position);
  if (!word) return undefined;
  const { assembly } = program;
  const entry = instructionAt(program, cursor, word.statement);
  const symbol = symbolAt(program, cursor);
  const sections = [
    symbol ? describeSymbol(program, symbol) : describeWord(program, cursor, word, entry),
    entry &&
      word.role !== 'label' &&
      (describeBiosCall(assembly, entry) ?? describePortAccess(assembly, entry)),
  ].filter((section) => typeof section === 'string');
  return sections.length > 0 ? { word, sections } : undefined;
}

/** Inside a fence longer than any run of backticks in it, the user's text stays text. */
function codeBlock(text: string, syntax: Syntax): string {
  const longestRun = (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 2);
  const fence = '`'.repeat(longestRun + 1);
  return `${fence}${syntax}\n${text}\n${fence}`;
}

function escapeMarkdown(text: string): string {
  return text.replace(/[\\`*_{}[\]()<>#+!|~&:@-]/g, '\\$&');
}

function paragraphs(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join('\n\n');
}

function describeNumber(value: number | bigint): string {
  const forms = [`\`${value < 0 ? hex(Number(value)) : `0x${value.toString(16)}`}\``, String(value)];
  if (value > 1 && value <= 0xff) forms.push(`\`0b${value.toString(2).padStart(8, '0')}\``);
  if (value >= 0x20 && value < 0x7f) forms.push(`'${escapeMarkdown(String.fromCharCode(Number(value)))}'`);
  return forms.join(' = ');
}

function describeSymbol(program: Program, symbol: WrittenSymbol): string {
  const { name, kind, value, offset, definition, copies } = symbol;
  const title = `**${escapeMarkdown(name)}**`;
  let headline = `${title}: ${kind === 'define' ? 'preprocessor macro' : kind}`;
  if (copies) {
    headline += `, defined anew ${copies} times`;
  } else if (value !== undefined && kind === 'label') {
    headline = `${title}: label at \`${hex(value, 4)}\`${offset === undefined ? '' : `, offset \`${hex(offset)}\``}`;
  } else if (value !== undefined) {
    headline = `${title} = ${describeNumber(value)}`;
  }
  if (!definition) return paragraphs(headline, 'Defined by the build, not in the source.');
  const written = program.textOf(definition.file).line(definition.line).trim().replace(/\s+/g, ' ');
  const place = `${escapeMarkdown(baseName(definition.file))}, line ${definition.line}`;
  return paragraphs(headline, codeBlock(written.slice(0, 200), program.assembly.syntax), place);
}

function describeWord(program: Program, cursor: Cursor, word: Word, entry?: LineEntry): string | undefined {
  const { assembly } = program;
  const syntax = instructionSyntaxAt(program, cursor);
  const text = word.text.toLowerCase();
  if (word.role === 'label') return undefined;
  if (word.role !== 'operand') {
    const directive = describeDirective(text.replace(/\s/g, ''), assembly.syntax);
    if (directive) return paragraphs(codeBlock(directive.usage, assembly.syntax), directive.summary);
    const summary = describeMnemonic(
      text,
      syntax,
      word.statement.operands.map((operand) => operand.text).join(),
    );
    return summary && paragraphs(`**${text}**: ${summary}`, entry && describeEncoding(assembly, entry));
  }
  const register = registerIn(text, syntax);
  const meaning = register ? describeRegister(register) : describeKeyword(text, syntax);
  if (meaning) return `**${text}**: ${meaning}`;
  const number = program.textOf(cursor.file).dialect.parseNumber(text);
  return number && describeNumber(number.value) + (number.remark ? ` (${number.remark})` : '');
}

function describeEncoding(assembly: Assembly, entry: LineEntry): string {
  const flags = describeFlags(bytesOf(assembly, entry), entry.bits);
  const fields = encodingFields(assembly, entry).map((field) => `${field.name} \`${field.bytes}\``);
  return paragraphs(
    flags && `Flags: ${flags}.`,
    `${plural(entry.size, 'byte')} at \`${hex(entry.address, 4)}\`: ${fields.join(', ')}`,
  );
}

function describeBiosCall(assembly: Assembly, entry: LineEntry): string | undefined {
  const vector = interruptVector(bytesOf(assembly, entry));
  const services = BIOS_SERVICES.filter((service) => service.vector === vector);
  if (vector === undefined || services.length === 0 || entry.bits !== 16) return undefined;
  const ah = constantBefore(assembly, entry, 'ah');
  const al = constantBefore(assembly, entry, 'al');
  const matching = services.filter(
    ({ service, subservice }) =>
      (service === undefined || service === ah?.value) &&
      (subservice === undefined || !al || subservice === al.value),
  );
  const origin = ah && `AH = ${hex(ah.value, 2)} comes from line ${ah.setBy.location.line}.`;
  const call = `BIOS int ${hexDigits(vector, 2)}h`;
  if (matching.length === 0 && origin)
    return `**${call}**. ${origin} Bootscope's BIOS does not have this service.`;
  if (matching.length !== 1 || (matching[0].subservice !== undefined && !al)) {
    const rows = (ah ? matching : services).map(
      (row) => `- \`${selectorOf(row)}\` ${escapeMarkdown(row.name)}`,
    );
    return paragraphs(`**${call}**. ${ah ? 'AL' : 'AH'} chooses the service:`, rows.join('\n'));
  }
  const [chosen] = matching;
  const selector = selectorOf(chosen);
  const list = (label: string, names: string[]) =>
    names.length > 0 && `${label}: ${names.join(', ').toUpperCase()}.`;
  return paragraphs(
    `**${call}${selector && `/${selector}`}: ${escapeMarkdown(chosen.name)}**`,
    escapeMarkdown(chosen.summary),
    [list('In', chosen.inputs), list('Out', chosen.outputs), selector && origin].filter(Boolean).join(' '),
  );
}

/** `42h`, or `2401h` where AL counts too; empty for a vector with one service. */
function selectorOf({ service, subservice }: (typeof BIOS_SERVICES)[number]): string {
  if (service === undefined) return '';
  return `${hexDigits(service, 2)}${subservice === undefined ? '' : hexDigits(subservice, 2)}h`;
}

function describePortAccess(assembly: Assembly, entry: LineEntry): string | undefined {
  const [opcode, immediate] = splitPrefixes(bytesOf(assembly, entry)).body;
  // `in` and `out` are 0xe4 to 0xe7 with a port byte and 0xec to 0xef with DX; `ins` and `outs` 0x6c to 0x6f.
  const usesDx = (opcode & 0x7c) === 0x6c;
  if (!usesDx && (opcode & 0xfc) !== 0xe4) return undefined;
  const number = usesDx ? constantBefore(assembly, entry, 'dx')?.value : immediate;
  const port = number === undefined ? undefined : describePort(number);
  return port && paragraphs(`**Port ${hex(number ?? 0, 2)}. ${port.name}**`, port.summary);
}
