import { quote, type Repair, SourceError, textOf } from '../../diagnostics';
import {
  alternatives,
  describeWanted,
  differInSize,
  notInMode,
  sizedOperands,
  wrongCount,
} from '../../encode/mismatch';
import { sizeOfOperands } from '../../encode/operands';
import { processorTitle } from '../../encode/processors';
import { SIZE_WORDS } from '../words';
import { type Failure, findMatch, kindFits, kindsFit } from './match';
import { toMemory } from './operands';
import type { Instruction, InstructionContext, NasmOperand } from './types';

/** Finds out why no form fits, by trying what the author may have meant. */
class Explainer {
  constructor(
    private readonly instruction: Instruction,
    private readonly context: InstructionContext,
  ) {}

  explain({ sizeMissing, wrongMode, processor }: Failure): SourceError {
    const { parsed, operands } = this.instruction;
    const { operation, site, mnemonic } = parsed;
    if (processor)
      return new SourceError(
        `this instruction needs ${processorTitle(processor)}, but cpu names an older processor`,
        site,
      );
    if (wrongMode) return notInMode(quote(textOf(site)), this.context.bits, 'bits 64', site);
    const forms = [...mnemonic!.forms, ...(mnemonic!.otherwise?.forms ?? [])];
    const specific =
      (sizeMissing ? this.missingSize() : undefined) ??
      wrongCount(operation, forms, operands.length, site) ??
      this.wrongSize() ??
      this.missingBrackets() ??
      this.misarranged();
    if (specific) return specific;
    const reason = this.commonReason() ?? describeWanted(forms, operands, kindFits, '');
    return new SourceError(
      `${quote(operation)} has no form with these operands${reason ? `: ${reason}` : ''}`,
      site,
    );
  }

  private fits(operands: NasmOperand[]): boolean {
    const changed = { ...this.instruction, operands };
    return findMatch(changed.parsed.mnemonic!, changed, this.context, () => true).form !== undefined;
  }

  private fitsWith(index: number, operand: NasmOperand): boolean {
    return this.fits(this.instruction.operands.with(index, operand));
  }

  private missingSize(): SourceError | undefined {
    const { operands } = this.instruction;
    const index = operands.findIndex((operand) => operand.kind === 'memory' && operand.size === 0);
    const operand = operands[index];
    if (operand.kind !== 'memory') return undefined;
    const words = [...SIZE_WORDS]
      .filter(([, size]) => this.fitsWith(index, { ...operand, size }))
      .map(([word]) => word);
    if (words.length === 0) return undefined;
    const { site } = operand;
    const repairs = words.map((word): Repair => ({ site, text: `${word} ${textOf(site)}` }));
    const message = `operation size not specified; write ${alternatives(words)} before ${textOf(site)}`;
    return new SourceError(message, site, undefined, repairs);
  }

  private wrongSize(): SourceError | undefined {
    const { parsed, operands } = this.instruction;
    const shaped = parsed.mnemonic!.forms.findLast((form) => kindsFit(form, operands));
    if (!shaped) return undefined;
    const sized = sizedOperands(shaped, operands);
    if (sizeOfOperands(shaped, operands) < 0) return differInSize(sized, parsed.site);
    const culprit =
      operands.find((operand) => operand.kind === 'immediate' && operand.size > 0) ?? sized.at(0);
    if (!culprit) return undefined;
    return new SourceError(
      `${textOf(culprit.site)} has the wrong size for this ${quote(parsed.operation)}`,
      culprit.site,
    );
  }

  /** `mov count, ax`: in NASM a name without brackets is its address, and so a number. */
  private missingBrackets(): SourceError | undefined {
    for (const [index, operand] of this.instruction.operands.entries()) {
      if (operand.kind !== 'immediate' || operand.value.bases.length === 0 || operand.size > 0) continue;
      const memory = toMemory(operand.written, this.context);
      if (![0, 2].some((size) => this.fitsWith(index, { ...memory, size }))) continue;
      const { site } = operand;
      const text = `[${textOf(site)}]`;
      const message = `${quote(textOf(site))} is an address, and so a number; the memory there is written ${text}`;
      return new SourceError(message, site, undefined, [{ site, text }]);
    }
    return undefined;
  }

  /** `mov 1, ax` and `jmp 0, start`, as AT&T syntax has them. */
  private misarranged(): SourceError | undefined {
    const { parsed, operands } = this.instruction;
    if (operands.length !== 2) return undefined;
    const [first, second] = operands;
    const texts = operands.map(({ site }) => textOf(site));
    const rewritten = (reason: string, written: string) => {
      const text = `${textOf(parsed.word)} ${written}`;
      return new SourceError(`${reason}: write ${quote(text)}`, parsed.site, undefined, [
        { site: parsed.site, text },
      ]);
    };
    if (this.fitsWith(0, { ...first, written: { ...first.written, selector: true } }))
      return rewritten('a far address is written with a colon', texts.join(':'));
    if (this.fits([second, first]))
      return rewritten('in NASM the destination comes first', texts.toReversed().join(', '));
    return undefined;
  }

  private commonReason(): string | undefined {
    const { parsed, operands } = this.instruction;
    const [destination, source] = operands;
    if (operands.some(({ written }) => written.distance === 'far' && !written.address))
      return 'a far address is written segment:offset, without the word far';
    if (operands.length !== 2 || parsed.operation === 'out') return undefined;
    if (destination.kind === 'memory' && source.kind === 'memory')
      return 'both are in memory; go by way of a register';
    if (destination.kind === 'immediate' && source.kind !== 'immediate')
      return 'in NASM the destination comes first';
    if (
      parsed.operation === 'mov' &&
      destination.kind === 'register' &&
      destination.register.class === 'segment'
    )
      return 'a segment register is loaded from a 16-bit general register or from memory';
    return undefined;
  }
}

export const explainFailure = (
  failure: Failure,
  instruction: Instruction,
  context: InstructionContext,
): SourceError => new Explainer(instruction, context).explain(failure);
