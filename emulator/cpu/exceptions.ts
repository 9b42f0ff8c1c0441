import { hex } from '../wording';
import type { CpuExit } from './board';
import { CallKind } from './call-stack';
import { Dr7 } from './debug-registers';
import { GuestFault, Vector } from './faults';
import { deliver, type Interruption } from './protection/interrupts';
import { restoreRegisters } from './snapshot';
import type { CpuState } from './state';
import type { Fault } from './types';

/** In an error code: the fault arose in delivering an event that the program did not ask for. */
const EXTERNAL = 1;
/** Alignment checks on an unaligned stack could otherwise follow each other for ever. */
const LONGEST_CHAIN = 8;

const isSelectorFault = (vector: number): boolean =>
  vector >= Vector.InvalidTss && vector <= Vector.GeneralProtection;
const isContributory = (vector: number): boolean => vector === Vector.DivideError || isSelectorFault(vector);

function makesDoubleFault(first: Interruption, second: number): boolean {
  if (first.kind !== CallKind.Exception) return false;
  if (first.vector === Vector.PageFault) return second === Vector.PageFault || isContributory(second);
  return isContributory(first.vector) && isContributory(second);
}

export function exception(s: CpuState, raised: GuestFault): Interruption {
  const fault = raised.describe(s.mode === 'real');
  const { vector, errorCode } = fault;
  const restarts = vector !== Vector.Debug && vector !== Vector.DoubleFault;
  return { kind: CallKind.Exception, vector, errorCode, restarts, fault };
}

/** Delivers a fault of the instruction at CS:EIP. Gives an exit if nothing will handle it. */
export function handleFault(s: CpuState, raised: GuestFault): CpuExit | undefined {
  const first = exception(s, raised);
  if (s.mode === 'real' && first.fault && isUnhandled(s, raised.vector)) {
    return { kind: 'fault', message: first.fault.message, chain: [first.fault] };
  }
  return interrupt(s, first, raised.address);
}

function isUnhandled(s: CpuState, vector: number): boolean {
  const { memory, idtr } = s;
  if (4 * vector + 3 > idtr.limit) return false;
  const pointer = memory.peekValue(memory.gate(idtr.base + 4 * vector), 4);
  return s.board.isUnhandled(vector, memory.gate((pointer >>> 16) * 16 + (pointer & 0xffff)));
}

/** Delivers an event, or the faults that arise in trying. A triple fault leaves all as it was. */
export function interrupt(s: CpuState, first: Interruption, faultAddress?: number): CpuExit | undefined {
  const chain: Fault[] = [];
  let current = first;
  let cr2 = faultAddress;
  for (;;) {
    if (current.fault) chain.push(current.fault);
    const raised = attempt(s, current);
    if (!raised) break;
    cr2 = raised.address ?? cr2;
    const next = exception(s, markExternal(raised));
    const failedDoubleFault = current.kind === CallKind.Exception && current.vector === Vector.DoubleFault;
    if (failedDoubleFault || chain.length >= LONGEST_CHAIN)
      return tripleFault(s, first, [...chain, next.fault!]);
    if (makesDoubleFault(current, raised.vector)) {
      chain.push(next.fault!);
      current = exception(s, new GuestFault(Vector.DoubleFault, 'a fault arose in delivering another', 0));
    } else {
      current = next;
    }
  }
  if (cr2 !== undefined) s.cr2 = cr2;
  if (current.kind === CallKind.Exception && current.vector === Vector.Debug) s.dr[7] &= ~Dr7.GeneralDetect;
  if (current.fault) s.board.emit({ kind: 'fault', fault: summarize(chain) });
  return undefined;
}

/** The fault that reached a handler, with those that led to it. */
function summarize(chain: Fault[]): Fault {
  const last = chain[chain.length - 1];
  if (chain.length === 1) return last;
  return { ...last, message: `${last.message} (after ${listFaults(chain.slice(0, -1))})` };
}

const listFaults = (chain: Fault[]): string => chain.map(({ message }) => message).join('; then ');

function attempt(s: CpuState, interruption: Interruption): GuestFault | undefined {
  try {
    deliver(s, interruption, s.eip);
    return undefined;
  } catch (thrown) {
    if (thrown instanceof GuestFault) return thrown;
    throw thrown;
  }
}

function markExternal(raised: GuestFault): GuestFault {
  const { vector, reason, errorCode = 0 } = raised;
  return isSelectorFault(vector) ? new GuestFault(vector, reason, errorCode | EXTERNAL) : raised;
}

function tripleFault(s: CpuState, first: Interruption, chain: Fault[]): CpuExit {
  const { undo } = s;
  if (undo) {
    for (const { address, bytes } of undo.writes.reverse()) s.memory.poke(address, bytes);
    restoreRegisters(s, undo.registers);
  }
  const cause =
    first.kind === CallKind.HardwareInterrupt ? ` on hardware interrupt ${hex(first.vector)}` : '';
  return { kind: 'fault', message: `Triple fault${cause}: ${listFaults(chain)}`, chain };
}
