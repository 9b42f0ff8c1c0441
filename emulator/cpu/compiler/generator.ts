import type { Instruction } from '../decode/instruction';
import { call, jump, ret } from '../instructions/branches';
import { Reg, SEGMENT_NAMES } from '../registers';
import { maySwitchStacks } from '../stack-switches';
import { DATA_TEMPLATES } from './data-templates';
import { Emitter, type Exits } from './emitter';
import { FLOW_TEMPLATES } from './flow-templates';

const TEMPLATES = new Map([...DATA_TEMPLATES, ...FLOW_TEMPLATES]);
const MOST_RETURN_SITES = 6;
const STATE = [
  ...Array.from({ length: 8 }, (_, index) => [`r${index}`, index]),
  ['R', Reg.Result],
  ['C', Reg.Carries],
];

const templateOf = (i: Instruction) => (maySwitchStacks(i) ? undefined : TEMPLATES.get(i.inner));

export const hasTemplate = (i: Instruction): boolean => templateOf(i) !== undefined;
export const fallsThrough = (i: Instruction): boolean => i.inner !== jump && i.inner !== ret;

const endsBlock = (i: Instruction): boolean => i.branches || !fallsThrough(i) || !hasTemplate(i);

/** Cuts instructions, sorted by address, into runs that are entered only at the top. */
export function basicBlocks(instructions: readonly Instruction[], start: Instruction): Instruction[][] {
  const leaders = new Set([start]);
  instructions.forEach((i, index) => {
    if (i.branches) leaders.add(i.taken);
    if (endsBlock(i) || i.next !== instructions[index + 1]) leaders.add(i.next).add(instructions[index + 1]);
  });
  const blocks: Instruction[][] = [];
  for (const i of instructions) {
    if (leaders.has(i) || blocks.length === 0) blocks.push([]);
    blocks[blocks.length - 1].push(i);
  }
  return blocks;
}

/**
 * The body of a function of the processor's state `s`. That gives a function which runs from a block, and
 * returns the index of the instruction that it stopped before. It always leaves a step in the budget for it.
 */
export function generate(blocks: readonly Instruction[][]): string {
  const blockOf = new Map(blocks.map(([leader], block) => [leader, block]));
  const returnSites = blocks
    .flat()
    .filter((i) => i.inner === call && blockOf.has(i.next))
    .slice(0, MOST_RETURN_SITES);
  let index = 0;
  const bodies = blocks.map((instructions, block) => {
    // Blocks end nested labels, so a jump forwards is a break. One backwards goes round the loop.
    const jumpTo = (target: Instruction): string | undefined => {
      const to = blockOf.get(target);
      if (to === undefined) return undefined;
      return to > block ? `break block${to};` : `{ block = ${to}; continue run; }`;
    };
    const returns = returnSites.map(({ next }): Exits['returns'][number] => [next.eip, jumpTo(next)!]);
    const statements = instructions.map((i, at) => {
      const bail = `{ stop = ${index++}; unspent = ${instructions.length - at}; break run; }`;
      const charge =
        at === 0 ? `budget = (budget - ${instructions.length}) | 0; if (budget <= 0) ${bail}\n` : '';
      const onwards = at === instructions.length - 1 && fallsThrough(i) ? jumpTo(i.next) : '';
      const emitter = new Emitter(i, { bail, jump: jumpTo, returns });
      const template = templateOf(i);
      if (!template || onwards === undefined || template(emitter) === false) return charge + bail;
      return charge + [...emitter.lines, onwards].join('\n');
    });
    return `}\n${statements.join('\n')}`;
  });
  return frame(bodies);
}

function frame(bodies: readonly string[]): string {
  const code = bodies.join('\n');
  const labels = bodies.map((_, block) => `block${block}`);
  const segments = SEGMENT_NAMES.map((name) => [name, name.toUpperCase()])
    .filter(([, name]) => code.includes(`${name}Base`))
    .map(
      ([field, name]) =>
        `const { base: ${name}Base, readBound: ${name}ReadBound, writeBound: ${name}WriteBound } = s.${field};`,
    );
  return `'use strict';
    const { regs, calls, mmu: { tlb }, memory: { view }, code: { bits: codeBits } } = s;
    return function region(block) {
      ${segments.join('\n')}
      const stackMask = s.ss.pointerMask;
      let ${STATE.map(([name, index]) => `${name} = regs[${index}]`).join(', ')};
      let budget = s.budget | 0, stop = 0, unspent = 0;
      let a = 0, b = 0, v = 0, w = 0, sp = 0, offset = 0, linear = 0, entry = 0, physical = 0;
      run: for (;;) {
        ${labels
          .toReversed()
          .map((label) => `${label}: {`)
          .join(' ')}
        switch (block) { ${labels.map((label, block) => `case ${block}: break ${label};`).join(' ')} }
        ${code}
      }
      ${STATE.map(([name, index]) => `regs[${index}] = ${name};`).join(' ')}
      s.budget = (budget + unspent) | 0;
      return stop;
    };`;
}
