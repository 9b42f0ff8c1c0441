import { byteCount, quote, type Reporter, type Site, SourceError } from '../diagnostics';
import type { Bits } from '../encode/instruction';
import { longestNop, nopPadding } from '../encode/nops';
import { leb128 } from '../encode/numbers';
import { hex } from '../hex';
import { LIMITS } from '../limits';
import { type Evaluator, isSymbol, NotAbsolute } from '../symbols/evaluate';
import { littleEndian, type Value } from '../symbols/values';
import { outputTooLarge } from './object-file';
import { itemSize, sizeNeverSettles } from './relax';
import { type Chunk, entryFor, type Fragment, type Jump, type Section, type Tail } from './sections';

type Contents = Pick<Chunk, 'pattern' | 'fixups'>;

export function overflow(bytes: bigint, detail: string, site: Site): SourceError {
  const cause = { kind: 'overflow', bytes: Number(bytes) } as const;
  return new SourceError(`the program is ${byteCount(bytes)} too long: ${detail}`, site, cause);
}

export function negativeFill(count: bigint, itemSize: number, operation: string, site: Site): SourceError {
  return overflow(-count * BigInt(itemSize), `the count of this ${operation} comes to ${count}`, site);
}

function jumpOpcode({ long, condition, hop }: Jump): number[] {
  if (condition === undefined) return [long ? 0xe9 : 0xeb];
  if (!long) return [0x70 + condition];
  return hop ? [0x70 + (condition ^ 1), 3, 0xe9] : [0x0f, 0x80 + condition];
}

/** An offset that must not depend on the link address, unless on that of `section`. */
function offsetOf(value: Value, { site, note }: Tail, evaluator: Evaluator, section?: Section): bigint {
  const { base, offset, subtracted } = evaluator.evaluate(value, site);
  if (!subtracted && (!base || base === section)) return offset;
  const message = section
    ? `.org cannot leave section ${quote(section.name)}`
    : `${note.operation} needs a number, not an address; use the distance between two labels, as in (. - start)`;
  throw new NotAbsolute(message, site, isSymbol(base) ? base : undefined);
}

export interface TailContext {
  evaluator: Evaluator;
  reporter: Reporter;
  attempt: Reporter['attempt'];
  /** The kind of no-op: 16 if the source ends in 16-bit code, and else the object file's. */
  finalBits: Bits;
}

/** GNU as 2.40 pads with the no-ops of the mode that the source ends in, wherever the padding is. */
function nops(
  { tailSize, lastEntry }: Fragment,
  { note, site }: Tail,
  { reporter, finalBits }: TailContext,
  longest = 0,
): Uint8Array {
  if (longest > longestNop(finalBits)) {
    throw new SourceError(
      `in ${finalBits}-bit code a no-op has at most ${longestNop(finalBits)} bytes`,
      site,
    );
  }
  const runsOn = lastEntry?.kind === 'code' && !/^(l?jmp|[il]?ret|hlt)/.test(lastEntry.operation);
  if (runsOn && note.bits !== finalBits && !(note.bits === 32 && finalBits === 64) && tailSize > 2) {
    const reason =
      note.bits === 64 && finalBits === 32
        ? 'the object file has 32 bits'
        : `the source ends in .code${finalBits}`;
    const cause = `${reason}, so GNU as pads this ${note.bits}-bit code with ${finalBits}-bit no-ops`;
    reporter.warning(`${cause}, which may not run correctly`, site);
  }
  return nopPadding(tailSize, finalBits, longest || longestNop(finalBits));
}

function contentsOf(fragment: Fragment, tail: Tail, context: TailContext): Contents {
  const { evaluator } = context;
  const { tailSize, tailAddress, section } = fragment;
  const { site, note } = tail;
  switch (tail.kind) {
    case 'jump': {
      const opcode = jumpOpcode(tail.jump);
      const size = tailSize - opcode.length;
      const fixup = { offset: opcode.length, size, value: tail.jump.target, relative: true, site };
      return { pattern: opcode.concat(littleEndian(0n, size)), fixups: [fixup] };
    }
    case 'align':
      if (tail.pattern && tailSize % tail.pattern.length !== 0) {
        throw new SourceError(
          `${byteCount(tailSize)} of padding cannot be made of ${tail.pattern.length}-byte items`,
          site,
        );
      }
      return { pattern: tail.pattern ?? nops(fragment, tail, context), fixups: [] };
    case 'org': {
      const target = offsetOf(tail.target, tail, evaluator, section);
      if (target < 0n)
        throw new SourceError(`.org cannot move to ${hex(target)}, before the start of the section`, site);
      if (target < tailAddress) {
        const detail = `it has reached ${hex(tailAddress)}, and ${note.operation} cannot move backwards to ${hex(target)}`;
        throw overflow(BigInt(tailAddress) - target, detail, site);
      }
      if (target !== BigInt(tailAddress + tailSize)) throw sizeNeverSettles(site);
      return { pattern: tail.pattern, fixups: [] };
    }
    case 'nops':
    case 'fill': {
      const count = offsetOf(tail.count, tail, evaluator);
      if (count < 0n) throw negativeFill(count, itemSize(tail), note.operation, site);
      if (Number(count) * itemSize(tail) !== tailSize) throw sizeNeverSettles(site);
      return {
        pattern: tail.kind === 'fill' ? tail.pattern : nops(fragment, tail, context, tail.longest),
        fixups: [],
      };
    }
    case 'leb128': {
      const pattern = leb128(offsetOf(tail.value, tail, evaluator), tail.signed);
      if (pattern.length !== tailSize) throw sizeNeverSettles(site);
      return { pattern, fixups: [] };
    }
  }
}

/** Once the layout is final, checks each tail and adds its bytes to the section. */
export function emitTails(section: Section, context: TailContext): void {
  for (const fragment of section.fragments()) {
    const { tail, fixedSize, tailSize } = fragment;
    if (!tail) continue;
    if (fragment.tailAddress + tailSize > (section.flags.hasBytes ? LIMITS.outputSize : 2 ** 32)) {
      throw outputTooLarge(tail.site);
    }
    const contents = context.attempt(() => contentsOf(fragment, tail, context));
    if (contents && tailSize > 0) {
      const { pattern, fixups } = contents;
      section.chunks.push({
        entry: entryFor(tail.note, context.reporter),
        fragment,
        offset: fixedSize,
        size: tailSize,
        pattern,
        fixups,
      });
    }
  }
}
