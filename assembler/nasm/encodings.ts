import { type Site, SourceError } from '../diagnostics';
import { ArithmeticError } from './evaluate';
import type { Expression } from './expression';
import { encodeInstruction, type InstructionContext } from './instruction';
import type { Label } from './labels';
import type { Content } from './output';
import type { Pass } from './pass';
import type { Body, Statement } from './statement';
import type { Sum } from './sum';
import { siteOf } from './tokens';
import type { Warn } from './warnings';

/** An instruction's bytes, with all that they depend on. Most instructions are encoded only once or twice. */
export interface Encoded {
  content: Content;
  labels: Label[];
  values: (Sum | undefined)[];
  /** Where it stood, if that mattered. */
  offset: number | undefined;
  defaultRel: boolean;
  /** It had no encoding, or used a symbol that had no value. */
  onlyForThisPass: boolean;
  warnings: Parameters<Warn>[] | undefined;
}

const NO_CONTENT: Content = { bytes: [], fields: [] };

function stillHolds({ labels, values, offset, defaultRel, onlyForThisPass }: Encoded, pass: Pass): boolean {
  if (
    onlyForThisPass ||
    defaultRel !== pass.defaultRel ||
    (offset !== undefined && offset !== pass.space.offset)
  )
    return false;
  for (let index = 0; index < labels.length; index++) if (labels[index].value !== values[index]) return false;
  return true;
}

/** What the encoder sees of a pass. It notes in `record` what is looked at. */
class Surroundings implements InstructionContext {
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

  get defaultRel() {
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

type InstructionBody = Extract<Body, { kind: 'instruction' }>;

/** Before the last pass an instruction that has no encoding takes no room, as its operands may yet change. */
function encode({ instruction }: InstructionBody, pass: Pass): Encoded {
  const record: Encoded = {
    content: NO_CONTENT,
    labels: [],
    values: [],
    offset: undefined,
    defaultRel: pass.defaultRel,
    onlyForThisPass: false,
    warnings: undefined,
  };
  pass.recording = record;
  try {
    record.content = encodeInstruction(instruction, new Surroundings(pass, record));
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
    if (done > 0) pass.spend(10, siteOf(statement.head, statement.line.calls));
    if (!body.last || !stillHolds(body.last, pass)) {
      body.last = encode(body, pass);
      pass.work += 10;
    }
    const { content, offset, warnings } = body.last;
    if (warnings && pass.isFinal) for (const warning of warnings) pass.warn(...warning);
    const rounds = offset === undefined || content.bytes.length === 0 ? times - done : 1;
    pass.output.write(statement, content, rounds);
    done += rounds;
  }
}
