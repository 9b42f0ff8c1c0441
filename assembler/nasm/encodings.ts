import { type Site, SourceError } from '../diagnostics';
import { ArithmeticError } from './evaluate';
import type { Expression } from './expression';
import { encodeInstruction, type InstructionContext, type ParsedInstruction } from './instruction';
import type { Label } from './labels';
import { type Content, headOf } from './output';
import type { Pass } from './pass';
import type { Statement } from './statement';
import type { Sum } from './sum';
import type { Warn } from './warnings';

/** A label, with the value that it had. */
interface Read {
  label: Label;
  value: Sum | undefined;
}

/** An instruction's bytes, with all that they depend on. Most instructions are encoded only once or twice. */
export interface Encoded {
  content: Content;
  reads: Read[] | undefined;
  /** Where it stood, if that mattered. */
  offset: number | undefined;
  /** It read `$` or `$$`. */
  readsPlace: boolean;
  /** Set if it mattered. */
  defaultRel: boolean | undefined;
  /** It had no encoding, or used a float, or a symbol that had no value. */
  onlyForThisPass: boolean;
  warnings: Parameters<Warn>[] | undefined;
}

export interface InstructionBody {
  kind: 'instruction';
  operation: string;
  /** Dropped once the bytes are known to depend on nothing else. */
  parsed: ParsedInstruction | undefined;
  last: Encoded | undefined;
}

const NO_CONTENT: Content = { bytes: [], fields: [] };

/** Whether the same text would give the same bytes anywhere in this mode. */
function isPlain({
  content,
  reads,
  readsPlace,
  offset,
  defaultRel,
  onlyForThisPass,
  warnings,
}: Encoded): boolean {
  const readsNothing = !reads && !readsPlace && offset === undefined && defaultRel === undefined;
  return readsNothing && !onlyForThisPass && !warnings && content.fields.length === 0;
}

/** An address in a field has its full width whatever it is, so until the last pass its label may move. */
function keepsItsSize({ content, reads, readsPlace, offset }: Encoded): boolean {
  if (reads?.length !== 1 || readsPlace || offset !== undefined || content.fields.length !== 1) return false;
  const [{ label, value }] = reads;
  return label.value?.bases === value?.bases;
}

const isUnchanged = ({ label, value }: Read): boolean => label.value === value;

function stillHolds(encoded: Encoded, pass: Pass): boolean {
  const { reads, offset, defaultRel, onlyForThisPass } = encoded;
  if (onlyForThisPass || (defaultRel !== undefined && defaultRel !== pass.defaultRel)) return false;
  if (offset !== undefined && offset !== pass.space.offset) return false;
  return !reads || reads.every(isUnchanged) || (!pass.isFinal && keepsItsSize(encoded));
}

/** What the encoder sees of a pass. It notes in `record` what is looked at. */
class EncoderView implements InstructionContext {
  constructor(
    private readonly pass: Pass,
    private readonly record: Encoded,
  ) {}

  get bits() {
    return this.pass.bits;
  }

  get cpu() {
    return this.pass.cpu;
  }

  get optimization() {
    return this.pass.program.optimization;
  }

  get defaultRel() {
    if (this.pass.bits === 64) this.record.defaultRel = this.pass.defaultRel;
    return this.pass.defaultRel;
  }

  get here(): Sum {
    this.record.offset = this.pass.space.offset;
    return this.pass.addressAt(this.pass.space.offset);
  }

  evaluate(expression: Expression): Sum {
    return this.pass.evaluate(expression);
  }

  warn(warningClass: string, message: string, site: Site): void {
    this.pass.warn(warningClass, message, site);
  }
}

/** Before the last pass an instruction that has no encoding takes no room, as its operands may yet change. */
function encode(instruction: ParsedInstruction, pass: Pass): Encoded {
  const record: Encoded = {
    content: NO_CONTENT,
    reads: undefined,
    readsPlace: false,
    offset: undefined,
    defaultRel: undefined,
    onlyForThisPass: false,
    warnings: undefined,
  };
  pass.recording = record;
  try {
    record.content = encodeInstruction(instruction, new EncoderView(pass, record));
  } catch (error) {
    if (pass.isFinal || !(error instanceof SourceError) || error instanceof ArithmeticError) throw error;
    record.onlyForThisPass = true;
    pass.spend(50, error.site);
  } finally {
    pass.recording = undefined;
  }
  return record;
}

export function assembleInstruction(
  statement: Statement,
  body: InstructionBody,
  times: number,
  pass: Pass,
): void {
  for (let done = 0; done < times;) {
    if (done > 0) pass.spend(100, headOf(statement));
    if (!body.last || !stillHolds(body.last, pass)) {
      body.last = encode(body.parsed!, pass);
      if (isPlain(body.last)) body.parsed = undefined;
      pass.work += 10;
    }
    const { content, offset, warnings } = body.last;
    if (warnings && pass.isFinal) for (const warning of warnings) pass.warn(...warning);
    const rounds = offset === undefined || content.bytes.length === 0 ? times - done : 1;
    pass.output.write(statement, content, rounds);
    done += rounds;
  }
}
