import type { Memory } from '../memory/memory';
import type { Board } from './board';
import { CallStack } from './call-stack';
import { CodeCache } from './decode/code-cache';
import { Instruction } from './decode/instruction';
import { setStatusFlags, statusFlags } from './flags';
import { Mmu } from './mmu';
import type { Interruption } from './protection/interrupts';
import { Cr0, Flag, PROCESSOR_SIGNATURE, Reg, Shadow } from './registers';
import { Access, Segment } from './segment';
import type { CpuSnapshot } from './snapshot';
import type { CpuMode, TableRegister } from './types';

/** The processor's registers and parts, as its instructions see them. 32-bit values are held signed. */
export class CpuState {
  readonly regs = new Int32Array(Reg.Count);
  readonly es = new Segment('ES');
  readonly cs = new Segment('CS');
  readonly ss = new Segment('SS');
  readonly ds = new Segment('DS');
  readonly fs = new Segment('FS');
  readonly gs = new Segment('GS');
  /** In the order of their encoding. */
  readonly segments = [this.es, this.cs, this.ss, this.ds, this.fs, this.gs];
  readonly ldtr = new Segment('LDTR');
  readonly tr = new Segment('TR');
  gdtr: TableRegister = { base: 0, limit: 0 };
  idtr: TableRegister = { base: 0, limit: 0 };
  /** While an instruction runs, its own address, until it makes a far transfer. */
  eip = 0;
  /** EFLAGS without the status flags. */
  controlFlags = 0;
  cr0 = 0;
  cr2 = 0;
  cr3 = 0;
  cr4 = 0;
  readonly dr = new Int32Array(8);
  /** What a write to the time stamp counter added to it. */
  timeStampOffset = 0n;
  cpl = 0;
  mode: CpuMode = 'real';
  halted = false;
  inRep = false;
  interruptLine = false;
  alarm = Infinity;
  shadow = Shadow.None;
  /** DR6 bits for the debug trap that ends this step. */
  debugTraps = 0;
  /** An interrupt or trap that ended in a triple fault. Nothing runs until it is delivered. */
  undelivered: Interruption | undefined = undefined;
  /** How to take back this step's task switches, should they end in a triple fault. */
  undo: { registers: CpuSnapshot; writes: { address: number; bytes: Uint8Array }[] } | undefined = undefined;

  /** Where the instruction of this step began. */
  startBase = 0;
  startEip = 0;
  /** Steps left in the burst: the stretch that runs with no look at interrupts, traps or the debugger. */
  budget = 0;
  private stepsAtBurstEnd = 0;

  readonly calls = new CallStack(() => this.endBurst());
  // Declared only, so that these fields never hold undefined and the engine can trust their types.
  declare readonly mmu: Mmu;
  declare readonly code: CodeCache;
  private readonly elsewhere = new Instruction(0, this.ds);

  constructor(
    readonly memory: Memory,
    readonly board: Board,
    entryAddress: number,
  ) {
    this.code = new CodeCache(this, entryAddress);
    this.mmu = new Mmu(this);
    memory.observer = {
      mappingChanged: () => this.mmu.flush(),
      codeWritten: (address, length) => this.code.invalidate(address, length),
      releasing: () => {
        this.code.letGoOfMemory();
        this.mmu.letGoOfMemory();
      },
    };
    this.reset();
  }

  reset(): void {
    this.regs.fill(0);
    this.regs[Reg.Edx] = PROCESSOR_SIGNATURE;
    for (const segment of this.segments) segment.load(0, 0, 0xffff, Access.RealMode, false);
    this.cs.loadReal(0xf000);
    this.eip = 0xfff0;
    this.ldtr.load(0, 0, 0xffff, 0x82, false);
    this.tr.load(0, 0, 0xffff, 0x8b, false);
    this.gdtr = { base: 0, limit: 0xffff };
    this.idtr = { base: 0, limit: 0x3ff };
    this.cr0 = Cr0.ExtensionType;
    this.cr2 = this.cr3 = this.cr4 = 0;
    this.dr.set([0, 0, 0, 0, 0, 0, 0xffff0ff0, 0x400]);
    this.timeStampOffset = 0n;
    this.halted = this.inRep = false;
    this.debugTraps = 0;
    this.undelivered = undefined;
    this.calls.clear();
    this.setFlags(0, Flag.All);
    this.setCpl(0);
    this.mmu.flush();
  }

  get steps(): number {
    return this.stepsAtBurstEnd - this.budget;
  }

  /** Between bursts only. */
  set steps(steps: number) {
    this.stepsAtBurstEnd = steps;
    this.budget = 0;
  }

  beginBurst(steps: number): void {
    this.stepsAtBurstEnd = this.steps + steps;
    this.budget = steps;
  }

  /** Makes the current step the last of its burst. */
  endBurst(): void {
    this.stepsAtBurstEnd -= this.budget;
    this.budget = 0;
  }

  castShadow(shadow: Shadow): void {
    this.shadow = shadow;
    this.endBurst();
  }

  get eflags(): number {
    return this.controlFlags | statusFlags(this.regs) | Flag.AlwaysSet;
  }

  get iopl(): number {
    return (this.controlFlags & Flag.Iopl) >> 12;
  }

  /** Writes the flags that `mask` selects. */
  setFlags(flags: number, mask: number): void {
    const merged = ((this.eflags & ~mask) | (flags & mask)) & Flag.All;
    setStatusFlags(this.regs, merged);
    this.controlFlags = merged & ~Flag.Status;
    this.controlsChanged();
  }

  setCpl(cpl: number): void {
    this.cpl = cpl;
    this.calls.setLevel(cpl);
    this.controlsChanged();
  }

  /** Brings up to date what follows from CR0, DR7, the control flags and the privilege level. */
  controlsChanged(): void {
    if (!(this.cr0 & Cr0.ProtectionEnable)) this.mode = 'real';
    else this.mode = this.controlFlags & Flag.Virtual8086 ? 'virtual-8086' : 'protected';
    this.mmu.controlsChanged();
    this.endBurst();
  }

  /** What a handler returns to go on at an address that it has no link to. */
  continueAt(eip: number): Instruction {
    this.elsewhere.eip = eip;
    return this.elsewhere;
  }

  /** What a handler returns after anything that may have loaded CS:EIP. */
  resume(): Instruction {
    this.endBurst();
    return this.continueAt(this.eip);
  }
}
