import { quote, type Site, SourceError, textOf } from '../../diagnostics';
import type { Warn } from '../../encode/instruction';
import { readingOf } from './immediates';
import { findForm } from './match';
import { findRegister } from './registers';
import type { GasMode, GasOperand, Instruction } from './types';

/** An operand as its author may have meant it. */
interface Guess {
  operand: GasOperand;
  text: string;
  /** What was left out, if anything. */
  reason?: string;
}

/** In AT&T syntax a bare number or name is the memory at that address. */
function attGuesses(operand: GasOperand): Guess[] {
  const { site, indirect } = operand;
  const text = textOf(site);
  if (operand.kind === 'immediate') {
    const memory = {
      base: undefined,
      index: undefined,
      scale: 1,
      size: 0,
      segment: undefined,
      parenthesised: false,
    };
    const target: GasOperand = { kind: 'memory', displacement: operand.value, ...memory, indirect, site };
    const reason = `${quote(text)} is a number, and an address is written without $`;
    return [
      { operand, text },
      ...(operand.value.symbol ? [{ operand: target, text: text.slice(1), reason }] : []),
    ];
  }
  if (operand.kind !== 'memory' || operand.parenthesised || operand.segment || indirect)
    return [{ operand, text }];
  const register = findRegister(text);
  if (register && !operand.displacement?.symbol?.definition)
    return [
      {
        operand: { kind: 'register', register, indirect, site },
        text: `%${text}`,
        reason: 'a register needs %',
      },
    ];
  const number: GasOperand = { kind: 'immediate', value: operand.displacement!, size: 0, indirect, site };
  const reason = `${quote(text)} is the memory at that address, and a number needs $`;
  const asNumber = { operand: number, text: `$${text}`, reason };
  return operand.displacement!.symbol ? [{ operand, text }, asNumber] : [asNumber, { operand, text }];
}

/** In Intel syntax a symbol that is no constant at its line is memory too. */
function intelGuesses(operand: GasOperand): Guess[] {
  const { site, indirect } = operand;
  const text = textOf(site);
  if (operand.kind !== 'memory' || /[[:]|\bptr\b/i.test(text)) return [{ operand, text }];
  const number: GasOperand = { kind: 'immediate', value: operand.displacement!, size: 0, indirect, site };
  const reason = `${quote(text)} is the memory at that address, and its value needs offset`;
  return [
    { operand, text },
    { operand: number, text: `offset ${text}`, reason },
  ];
}

const combinations = (choices: Guess[][]): Guess[][] =>
  choices.reduce<Guess[][]>(
    (lists, guesses) => lists.flatMap((list) => guesses.map((guess) => [...list, guess])),
    [[]],
  );

function spanning(first: Site, last: Site): Site {
  return {
    source: first.source,
    calls: first.calls,
    index: first.index,
    length: last.index + last.length - first.index,
  };
}

/** After a plain `.intel_syntax`, `ax` is a symbol. */
export function forgottenNoprefix({ operands }: Instruction): SourceError | undefined {
  for (const operand of operands) {
    if (operand.kind !== 'memory') continue;
    const { name = '', definition } = operand.displacement?.symbol ?? {};
    if (definition || findRegister(name)?.long !== false) continue;
    const { site } = operand;
    const message = `here the register is written %${name}; to do without %, write .intel_syntax noprefix`;
    return new SourceError(message, site, undefined, [
      { site, text: textOf(site).replace(name, `%${name}`) },
    ]);
  }
  return undefined;
}

/** `mov 0x0e, %ah` is right, but loads a byte of the interrupt table. */
export function warnOfForgottenDollar({ operands, intel, mnemonic }: Instruction, warn: Warn): void {
  const [source, destination] = operands;
  if (intel || operands.length !== 2 || source.kind !== 'memory' || source.parenthesised || source.segment)
    return;
  if (destination.kind !== 'register' || destination.register.size !== 1 || mnemonic.name === 'xchg') return;
  const { site, displacement } = source;
  const text = textOf(site);
  if (displacement!.symbol || displacement!.addend > 0xffn || !/^\d\w*$/.test(text)) return;
  warn(`this reads the memory at address ${text}; the number is written $${text}`, site, [
    { site, text: `$${text}` },
  ]);
}

/** The error for operands that would fit but for a missing `$` or `%`, or their order. */
export function findSlip(instruction: Instruction, mode: GasMode): SourceError | undefined {
  const { operands, intel, word } = instruction;
  if (operands.length === 0) return undefined;
  const fits = (guesses: Guess[]) => {
    const changed = { ...instruction, operands: guesses.map(({ operand }) => operand) };
    return findForm(changed, mode, readingOf(changed, mode)).slots !== undefined;
  };
  const candidates = combinations(operands.map(intel ? intelGuesses : attGuesses));
  const swapped = operands.length === 2 ? candidates.map((guesses) => guesses.toReversed()) : [];
  // A number that stands last was meant as the source, even if as an address it could be the destination.
  const meant = candidates.flatMap((guesses, index) => [guesses, swapped[index] ?? guesses]).find(fits);
  if (!meant) return undefined;
  const reasons = new Set(meant.flatMap(({ reason }) => reason ?? []));
  if (swapped.includes(meant))
    reasons.add(
      intel ? 'in Intel syntax the destination comes first' : 'in AT&T syntax the source comes first',
    );
  const site = spanning(operands[0].site, operands.at(-1)!.site);
  const text = meant.map((guess) => guess.text).join(textOf(site).includes(', ') ? ', ' : ',');
  const message = `${[...reasons].join('; ')}: write ${quote(`${word.name} ${text}`)}`;
  return new SourceError(message, site, undefined, [{ site, text }]);
}
