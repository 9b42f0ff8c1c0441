import { BIOS_SERVICES, type MemoryAccess } from '../../../emulator';
import { hex, hexDigits } from '../../common/format';
import {
  FLAG,
  type MemoryOperand,
  registerNamed,
  type RegisterOperand,
  WHOLE_REGISTERS,
} from '../../x86/instruction-facts';
import { isPacketTransfer, pointersOf, serviceOf } from '../observe/bios-arguments';
import type { BiosCall, Step, WatchedRun } from '../observe/watched-run';
import { describeOrigins, registerOfOrigin } from '../unset/origin-names';
import { Propagation } from '../unset/propagation';
import {
  ALL_SET,
  DIRECTION_FLAG,
  originOf,
  originsOf,
  Shadow,
  STATUS_MASK,
  type Unset,
  unsetFrom,
} from '../unset/shadow';
import type { Rule, Sighting } from './rule';

const [SS, SP, AH] = ['ss', 'sp', 'ah'].map((name) => registerNamed(name) as RegisterOperand);
const PORT_INSTRUCTIONS = /^(in|out)(s[bwd])?$/;
const PACKET_SIZE = 16;

/** Looked up once, since a program may call the BIOS many thousand times. */
const BIOS_OPERANDS = new Map(
  BIOS_SERVICES.flatMap(({ inputs, outputs }) => [...inputs, ...outputs]).map((name) => [
    name,
    registerNamed(name),
  ]),
);

const isLeftoverOf = (value: Unset, register: string): boolean =>
  value.bits !== 0 && registerOfOrigin(originOf(value)) === register;

/** Reports the first thing that depends on each register which the program has not set. */
export class UnsetRegisters implements Rule {
  private readonly shadow = new Shadow();
  private readonly propagation: Propagation;
  private readonly sightings = new Map<string, Sighting>();
  /** The latest string instruction that moved a good pointer in an unknown direction. */
  private misdirected?: Step;

  constructor(private readonly run: WatchedRun) {
    this.propagation = new Propagation(run, this.shadow);
  }

  step(step: Step): void {
    const { instruction } = step.site;
    this.propagation.begin(step);
    if (instruction.counter)
      this.require(this.shadow.register(instruction.counter), step, 'The repeat count');
    step.addresses.forEach((address, slot) => this.checkAddress(step, instruction.memory[slot], address));
    if (instruction.flow === 'next') this.checkOperands(step);
    else this.checkBranch(step);
    this.propagation.apply(step);
    if (instruction.isString && step.addresses.length > 0) this.movePointers(step);
  }

  skim(step: Step): void {
    this.propagation.skim(step);
  }

  write({ address, length }: MemoryAccess): void {
    this.shadow.markSet(address, length);
  }

  biosCall(call: BiosCall): void {
    this.propagation.finishStores();
    const service = serviceOf(call);
    const subject = () => `The call of int ${hexDigits(call.vector, 2)}h`;
    // With AH unknown, so is the service, and the other arguments mean nothing.
    const hasService = service === undefined || service.service !== undefined;
    const inputs = hasService && this.shadow.register(AH).bits ? ['ah'] : (service?.inputs ?? []);
    for (const name of inputs) {
      const register = BIOS_OPERANDS.get(name);
      if (!register) continue;
      const value = this.shadow.register(register);
      if (value.bits && !this.isOnEntryStack(register, inputs)) this.require(value, call.caller, subject);
    }
    if (isPacketTransfer(call)) this.checkPacket(call);
    this.markResults(call, service?.outputs ?? []);
  }

  conclude(): Sighting[] {
    return [...this.sightings.values()];
  }

  private checkAddress(step: Step, { segment, base, index }: MemoryOperand, address: number): void {
    const inSegment = this.shadow.register(segment);
    const parts = [
      base ? this.shadow.register(base) : ALL_SET,
      index ? this.shadow.register(index) : ALL_SET,
    ];
    if (!(inSegment.bits | parts[0].bits | parts[1].bits)) return;
    const stackPart = isLeftoverOf(inSegment, 'ss')
      ? parts.findIndex((part) => isLeftoverOf(part, 'esp'))
      : -1;
    if (stackPart >= 0) {
      // The stack that the BIOS left is usable, but only through 16 bits.
      parts[stackPart] = { ...parts[stackPart], bits: parts[stackPart].bits & ~0xffff };
    } else if (!(isLeftoverOf(inSegment, 'ds') && this.isPartitionPointer(parts[0]))) {
      parts.unshift(inSegment);
    }
    for (const part of parts) if (part.bits) this.require(part, step, () => `The address ${hex(address)}`);
  }

  private checkOperands(step: Step): void {
    const { mnemonic, operands, reads, isString } = step.site.instruction;
    if (mnemonic === 'div' || mnemonic === 'idiv') {
      // Too large a quotient is a divide error, so the dividend's upper half matters at once.
      const upper = reads.find((register) => register.whole === 'edx') ?? AH;
      for (const operand of [upper, operands[0]])
        this.require(this.propagation.get(operand), step, 'The division');
    } else if ((isString || mnemonic.length <= 3) && PORT_INSTRUCTIONS.test(mnemonic)) {
      const port = operands[mnemonic.startsWith('in') ? 1 : 0];
      this.require(this.propagation.get(port), step, 'The port number');
    }
  }

  private checkBranch(step: Step): void {
    const { flow, flagsRead, reads, operands, memory, isRelative } = step.site.instruction;
    if (flow === 'branch') {
      this.require(this.shadow.flags(flagsRead), step, 'The branch');
      for (const counter of reads) this.require(this.shadow.register(counter), step, 'The branch');
    } else if (flow === 'interrupt') {
      if (this.run.machine.cpu.mode !== 'real') return;
      const stack = { segment: SS, base: SP } as MemoryOperand;
      this.checkAddress(step, stack, this.run.read(SS) * 16 + ((this.run.read(SP) - 2) & 0xffff));
    } else if (!isRelative) {
      const targets = flow === 'return' ? memory.slice(0, 2) : operands;
      for (const target of targets) this.require(this.propagation.get(target), step, 'The target');
    }
  }

  /** One `lodsb` reads the same byte either way: DF shows only where its pointer is used again. */
  private movePointers(step: Step): void {
    if (!this.shadow.flags(FLAG.df).bits) return;
    for (const { base } of step.site.instruction.memory) {
      if (!base || this.shadow.register(base).bits) continue;
      this.shadow.setRegister(base, unsetFrom(DIRECTION_FLAG, 0xffff));
      this.misdirected = step;
    }
  }

  private isOnEntryStack({ whole }: RegisterOperand, inputs: readonly string[]): boolean {
    const passes = (origin: string): boolean =>
      inputs.some((name) => {
        const register = registerNamed(name);
        return register !== undefined && isLeftoverOf(this.shadow.register(register), origin);
      });
    const value = this.shadow.register(registerNamed(whole) as RegisterOperand);
    return (isLeftoverOf(value, 'ss') && passes('esp')) || (isLeftoverOf(value, 'esp') && passes('ss'));
  }

  private checkPacket(call: BiosCall): void {
    const [packet] = pointersOf(call);
    const field = (offset: number): Unset => this.shadow.load(packet + offset, 2);
    const isBufferOnStack = isLeftoverOf(field(4), 'esp') && isLeftoverOf(field(6), 'ss');
    for (let offset = 0; offset < PACKET_SIZE; offset += 2) {
      if (isBufferOnStack && (offset === 4 || offset === 6)) continue;
      this.require(field(offset), call.caller, `Byte ${offset} of the disk address packet`);
    }
  }

  private markResults({ registers }: BiosCall, outputs: readonly string[]): void {
    for (const name of outputs) {
      const register = BIOS_OPERANDS.get(name);
      if (register) this.shadow.setRegister(register, ALL_SET);
    }
    WHOLE_REGISTERS.forEach((whole, index) => {
      const changed = whole === 'esp' ? 0 : registers[whole] ^ this.run.machine.cpu.get(whole);
      for (let shift = 0; shift < 32; shift += 8) {
        if ((changed >>> shift) & 0xff)
          this.shadow.setRegister({ kind: 'register', whole, index, shift, size: 1 }, ALL_SET);
      }
    });
    this.shadow.setFlags(STATUS_MASK, ALL_SET);
  }

  /** Most MBRs leave DS:SI on the partition's entry, and many boot sectors count on it. */
  private isPartitionPointer(value: Unset): boolean {
    return isLeftoverOf(value, 'esi') && !this.run.launch.programSectors.includes(0);
  }

  private require(value: Unset, step: Step, subject: string | (() => string)): void {
    if (value.bits === 0) return;
    const origins = originsOf(value);
    for (const register of new Set(origins.map(registerOfOrigin))) {
      const at = register === 'df' ? (this.misdirected ?? step) : step;
      if (this.sightings.has(register) || !at.site.isUnderTest) continue;
      const own = origins.filter((origin) => registerOfOrigin(origin) === register);
      const { name, value: held } = describeOrigins(own, this.run.entry.registers);
      const what = register === 'df' ? 'The direction of this string instruction' : subject;
      const isConvention = register === 'esi' && this.isPartitionPointer(value);
      // BIOSes leave that zero in practice, and well-known loaders count on it.
      const isUpperEsp = register === 'esp' && own.every((origin) => (origin & 3) >= 2);
      this.sightings.set(register, {
        code: 'uninitialized-register',
        severity: isConvention || isUpperEsp ? 'note' : 'warning',
        at,
        cause: register,
        message: `${typeof what === 'string' ? what : what()} depends on ${name}, which the program never set; it came in as ${held}.`,
        fix: isConvention ? PARTITION_POINTER_FIX : fixFor(register, name),
        derails: !isUpperEsp && this.run.profile.dirtyRegisters !== undefined,
      });
    }
  }
}

const PARTITION_POINTER_FIX =
  "Most MBRs pass the partition's entry at DS:SI, but not all boot managers do: check the entry, or read the table yourself.";

function fixFor(register: string, name: string): string {
  if (register === 'df') return 'Put `cld` before it.';
  if (register === 'ss' || (register === 'esp' && name === 'SP'))
    return 'Set SS and SP together, or leave both alone.';
  return `Set ${name} before this line.`;
}
