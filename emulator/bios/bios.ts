import { Cmos } from '../devices/rtc';
import type { Drive } from '../disk/drives';
import type { EventBus } from '../events';
import type { Memory } from '../memory/memory';
import { farPointer } from '../wording';
import { boot, enterProgram, isBootedDirectly, programSectorAtEntry } from './boot';
import { absentService, describeRequest, findBiosService, isServiceVector } from './catalogue';
import { announceTransfer, type Transfer } from './disk-transfer';
import { GuestMemory } from './guest-memory';
import { takeScanCode } from './keyboard-interrupt';
import { ROM_BASE, ROM_SEGMENT, Rom, TRAP_SIZE, Trap, buildRom } from './rom';
import { runSelfTest } from './self-test';
import { initialBiosState, isHooked, jumpInRom, type Pc, type Service } from './service';
import { countTick } from './time';

const Vector = { timer: 0x08, keyboard: 0x09, system: 0x15, userTick: 0x1c, clock: 0x70 } as const;
const END_OF_INTERRUPT = 0x20;
/** AH for int 15h, with the scan code in AL. */
const FILTER_KEY = 0x4f00;
const CARRY = 1;
/** Debug traps, NMI, and the hooks that the BIOS itself offers: their default handlers just return. */
const SILENT_VECTORS = [0x01, 0x02, 0x1b, Vector.userTick, 0x4a];

type BiosParts = Omit<Pc, 'memory' | 'memorySize' | 'state'>;

/** The code behind the ROM's trap instructions. */
export class Bios {
  private readonly pc: Pc;
  /** The same machine, for looking at it without setting off watches. */
  private readonly unwatched: Pc;

  constructor(
    parts: BiosParts,
    memory: Memory,
    private readonly events: EventBus,
    private readonly programSectors: readonly number[],
  ) {
    const shared = { ...parts, memorySize: memory.size, state: initialBiosState() };
    this.pc = { ...shared, memory: new GuestMemory(parts.cpu, memory, true) };
    this.unwatched = { ...shared, memory: new GuestMemory(parts.cpu, memory, false) };
    memory.loadRom(ROM_BASE, buildRom());
  }

  get state(): Pc['state'] {
    return this.pc.state;
  }

  set state(state: Pc['state']) {
    this.pc.state = this.unwatched.state = state;
  }

  get traffic(): GuestMemory['traffic'] {
    return this.pc.memory.traffic;
  }

  reset(): void {
    this.state = initialBiosState();
  }

  /** Whether the guest has put a handler of its own on a real-mode vector. */
  isHooked(vector: number): boolean {
    return isHooked(this.unwatched, vector) || (vector === Vector.timer && this.isHooked(Vector.userTick));
  }

  describe(vector: number): string | undefined {
    return isServiceVector(vector) ? describeRequest(this.unwatched, this.serviceFor(vector)) : undefined;
  }

  /** Reports sectors that the guest moved by itself. */
  announceTransfer(drive: Drive, transfer: Transfer): void {
    announceTransfer(this.pc, drive, transfer);
  }

  arriveAtEntry(): void {
    if (!this.state.awaitingProgram) return;
    const isDirect = isBootedDirectly(this.pc);
    const lba = isDirect ? undefined : programSectorAtEntry(this.unwatched, this.programSectors);
    if (lba === undefined && !isDirect) return;
    enterProgram(this.pc, lba);
    this.events.emit({ kind: 'program-entry' });
  }

  /** False if the trap cannot run yet, and has changed nothing. */
  trap(id: number): boolean {
    const { pc } = this;
    if (pc.cpu.mode === 'protected' && !(id === Trap.reset && pc.state.started)) {
      pc.host.refuse('halt', 'The program entered the BIOS in protected mode, where its code cannot run.');
      return false;
    }
    if (isServiceVector(id)) return this.call(id);
    if (id === Trap.stopped) {
      pc.host.refuse('no-boot', pc.state.bootFailure);
      return false;
    }
    if (id === Trap.reset) this.enterResetVector();
    else if (id === Trap.boot) boot(pc);
    else if (id === Trap.endTick) pc.chipset.pic.write(0x20, END_OF_INTERRUPT);
    else if (id === Trap.offerKey) pc.cpu.ax = FILTER_KEY | pc.chipset.keyboard.takeOutput();
    else if (id === Trap.endKey) this.takeFilteredKey();
    else if ((id & ~7) === Vector.timer || (id & ~7) === Vector.clock) this.handleIrq(id);
    else if (!SILENT_VECTORS.includes(id)) return this.call(id);
    return true;
  }

  private serviceFor(vector: number): Service {
    const { ax } = this.pc.cpu;
    return findBiosService(vector, ax) ?? absentService(vector, ax);
  }

  private call(vector: number): boolean {
    const { cpu } = this.pc;
    const service = cpu.ah;
    const entry = this.serviceFor(vector);
    const isHeard = this.events.isHeard('bios-call');
    const request = isHeard ? describeRequest(this.unwatched, entry) : '';
    const disk = isHeard ? entry.diskRequest?.(this.unwatched) : undefined;
    const outcome = entry.run(this.pc) ?? {};
    if (outcome === 'decline') return false;
    if (outcome === 'retry') {
      cpu.set('eip', cpu.get('eip') + 1); // past the stub's iret
    } else if (isHeard) {
      const { result = 'ok', failed = false, status } = outcome;
      const routine = entry.routine ?? false;
      const text = `${request}, ${result}`;
      this.events.emit({ kind: 'bios-call', vector, service, text, failed, routine, status, disk });
    }
    return true;
  }

  private handleIrq(vector: number): void {
    const { pc } = this;
    const { pic, clock } = pc.chipset;
    if (vector === Vector.keyboard) {
      if (this.isHooked(Vector.system)) return jumpInRom(pc, Rom.keyFilter);
      takeScanCode(pc, pc.chipset.keyboard.takeOutput());
    }
    if (vector === Vector.clock) clock.readRegister(Cmos.statusC);
    if (vector === Vector.timer) {
      countTick(pc);
      if (this.isHooked(Vector.userTick)) return jumpInRom(pc, Rom.userTick);
    }
    if (vector >= Vector.clock) pic.write(0xa0, END_OF_INTERRUPT);
    pic.write(0x20, END_OF_INTERRUPT);
  }

  private takeFilteredKey(): void {
    const { pc } = this;
    if (pc.cpu.get('eflags') & CARRY) takeScanCode(pc, pc.cpu.al);
    pc.chipset.pic.write(0x20, END_OF_INTERRUPT);
  }

  private enterResetVector(): void {
    const { pc } = this;
    const { cpu, state } = pc;
    if (!state.started) {
      state.started = true;
      runSelfTest(pc);
      return jumpInRom(pc, Rom.boot);
    }
    cpu.set('eip', cpu.get('eip') - TRAP_SIZE);
    const isVector = cpu.linearPc === ROM_BASE + Rom.reset;
    const place = isVector ? 'the reset vector' : "the BIOS's self-test";
    const pointer = farPointer(ROM_SEGMENT, isVector ? Rom.reset : Rom.post);
    pc.host.requestReset(`The program rebooted the machine by jumping to ${place}, ${pointer}.`);
  }
}
