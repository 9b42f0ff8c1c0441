import { CallKind } from '../call-stack';
import type { Handler } from '../decode/instruction';
import { setOnCondition } from '../instructions/bits';
import { call, jump, JUMP_IF, loop, ret } from '../instructions/branches';
import { popRegister, pushMemory, pushValue } from '../instructions/push-pop';
import { Reg } from '../registers';
import type { Template } from './data-templates';
import { type Emitter, merge } from './emitter';

const STACK = { name: 'SS' };
const LESS = '(R ^ (C << 31) ^ C ^ (C << 1)) < 0';
/** For each pair of condition codes, the test of the even one; see flags.ts. */
const TESTS = [
  '(C ^ (C << 1)) < 0',
  'C < 0',
  'R === 0',
  'C < 0 || R === 0',
  '(R ^ (C << 31)) < 0',
  '(((0x9669 >> ((R ^ (R >> 4)) & 15)) ^ (C >> 1)) & 1) === 1',
  LESS,
  `R === 0 || ${LESS}`,
];

const condition = (code: number): string => `${code & 1 ? '!' : ''}(${TESTS[code >> 1]})`;

const branch = ({ exits, i }: Emitter): string => exits.jump(i.taken) ?? exits.bail;

const countedLoop: Template = (e) => {
  const { variant, addressMask, taken } = e.i;
  const again = e.exits.jump(taken);
  if (!again) return false;
  e.add(`a = (r1 - 1) & ${addressMask}; r1 = ${merge(Reg.Ecx, addressMask, 'a')};`);
  e.add(`if (a !== 0 && ${['R !== 0', 'R === 0', 'true'][variant]}) ${again}`);
};

const moveStackPointer = (e: Emitter, to: string): void => e.add(`r4 = ${merge(Reg.Esp, 'stackMask', to)};`);

function push(e: Emitter, value: string): void {
  e.write(STACK, `(r4 - ${e.i.size}) & stackMask`, value);
  moveStackPointer(e, 'offset');
}

const pushOperand: Template = (e) => {
  e.readRm('a');
  push(e, 'a');
};

function drop(e: Emitter, bytes: number): void {
  e.release(`(SSBase + (r4 & stackMask) + ${bytes - 1}) | 0`);
  moveStackPointer(e, `r4 + ${bytes}`);
}

const pop: Template = (e) => {
  if (e.i.rm === Number(Reg.Esp)) return false;
  e.read('a', STACK, 'r4 & stackMask');
  drop(e, e.i.size);
  e.writeRm('a');
};

const nearCall: Template = (e) => {
  const { eip, next, taken, size } = e.i;
  const enter = e.exits.jump(taken);
  if (!enter) return false;
  e.prepareWrite(STACK, `(r4 - ${size}) & stackMask`);
  e.release('linear');
  e.finishWrite(`${next.eip}`);
  moveStackPointer(e, 'offset');
  // A call ends its block, and the whole block has been charged to the local budget.
  const entered = 's.steps + s.budget - budget';
  const target = `(s.cs.base + ${taken.eip}) | 0`;
  e.add(`calls.enter(${CallKind.Near}, s.cs, ${eip}, ${target}, linear, 0, ${entered}); ${enter}`);
};

const nearReturn: Template = (e) => {
  const { returns } = e.exits;
  if (returns.length === 0) return false;
  e.read('a', STACK, 'r4 & stackMask');
  e.bailIf(returns.map(([eip]) => `a !== ${eip}`).join(' && '));
  drop(e, e.i.size + e.i.immediate);
  returns.forEach(([eip, resume], index) =>
    e.add(index < returns.length - 1 ? `if (a === ${eip}) ${resume}` : resume),
  );
};

export const FLOW_TEMPLATES: [Handler, Template][] = [
  [jump, (e) => e.add(branch(e))],
  ...JUMP_IF.map((handler, code): [Handler, Template] => [
    handler,
    (e) => e.add(`if (${condition(code)}) ${branch(e)}`),
  ]),
  [setOnCondition, (e) => e.writeRm(`${condition(e.i.variant)} ? 1 : 0`)],
  [loop, countedLoop],
  [pushValue, (e) => push(e, e.source)],
  [pushMemory, pushOperand],
  [popRegister, pop],
  [call, nearCall],
  [ret, nearReturn],
];
