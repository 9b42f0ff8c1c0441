import { hex } from '../wording';
import { Entry, carriesVector, type LocalApic } from './local-apic';
import { Irq, type Wiring } from './wiring';

export const IO_APIC_ADDRESS = 0xfec00000;
export const IO_APIC_VERSION = 0x11;

const PINS = 24;
const Window = { select: 0x00, data: 0x10 } as const;
const Register = { id: 0, version: 1, table: 0x10 } as const;
/** A level-triggered interrupt has been sent, and has had no EOI. */
const AWAITS_EOI = 0x4000;
const WRITABLE = 0x1afff;

/** The timer's line goes to pin 2, as on most PCs. The others keep their numbers. */
export const pinOf = (irq: number): number => (irq === Irq.timer ? 2 : irq);

const initialState = () => ({
  selected: 0,
  id: 0,
  /** A bit for each pin. */
  levels: 0,
  /** By pin, once they have been written. */
  entries: [] as (number | undefined)[],
  destinations: [] as (number | undefined)[],
});

/** An 82093AA, which turns the devices' lines into messages for the local APIC. Every line is active high. */
export class IoApic {
  state = initialState();

  constructor(
    private readonly wiring: Wiring,
    private readonly local: LocalApic,
  ) {}

  reset(): void {
    this.state = initialState();
  }

  setLine(pin: number, level: boolean): void {
    const { state } = this;
    const rises = level && !(state.levels & (1 << pin));
    state.levels = level ? state.levels | (1 << pin) : state.levels & ~(1 << pin);
    if (rises) this.send(pin);
  }

  /** The vector that the pin would raise now. */
  vectorOf(pin: number): number | undefined {
    const entry = this.entry(pin);
    if (entry & (Entry.masked | AWAITS_EOI) || !carriesVector(entry)) return undefined;
    return this.local.isAddressed(entry, this.state.destinations[pin] ?? 0)
      ? entry & Entry.vector
      : undefined;
  }

  endInterrupt(vector: number): void {
    for (let pin = 0; pin < PINS; pin++) {
      const entry = this.entry(pin);
      if (entry & AWAITS_EOI && (entry & Entry.vector) === vector) this.setEntry(pin, entry & ~AWAITS_EOI);
    }
  }

  read(offset: number): number {
    const { selected, id, destinations } = this.state;
    if (offset !== Window.data) return offset === Window.select ? selected : 0;
    const pin = this.selectedPin;
    if (pin !== undefined) return selected & 1 ? (destinations[pin] ?? 0) << 24 : this.entry(pin);
    if (selected === Register.version) return ((PINS - 1) << 16) | IO_APIC_VERSION;
    return selected < Register.version + 2 ? id << 24 : 0;
  }

  write(offset: number, value: number): void {
    const { state, selectedPin: pin } = this;
    if (offset === Window.select) state.selected = value & 0xff;
    if (offset !== Window.data) return;
    if (state.selected === Register.id) state.id = (value >>> 24) & 0x0f;
    else if (pin !== undefined && state.selected & 1) state.destinations[pin] = value >>> 24;
    else if (pin !== undefined) this.writeEntry(pin, value);
  }

  private get selectedPin(): number | undefined {
    const pin = (this.state.selected - Register.table) >> 1;
    return pin >= 0 && pin < PINS ? pin : undefined;
  }

  private entry(pin: number): number {
    return this.state.entries[pin] ?? Entry.masked;
  }

  private writeEntry(pin: number, value: number): void {
    const before = this.entry(pin);
    if (!(value & Entry.masked) && (before ^ value) & (Entry.masked | Entry.vector)) {
      const line = pin === pinOf(Irq.timer) ? `pin ${pin} (IRQ 0)` : `pin ${pin}`;
      this.wiring.log(`I/O APIC: ${line} raises vector ${hex(value & Entry.vector, 2)}`);
    }
    this.setEntry(pin, (value & WRITABLE) | (value & Entry.level ? before & AWAITS_EOI : 0));
  }

  /** A level-triggered pin that is still up asks again. */
  private setEntry(pin: number, entry: number): void {
    this.state.entries[pin] = entry;
    if (entry & Entry.level && this.state.levels & (1 << pin)) this.send(pin);
  }

  private send(pin: number): void {
    const vector = this.vectorOf(pin);
    if (vector === undefined) return;
    const isLevel = (this.entry(pin) & Entry.level) !== 0;
    if (isLevel) this.state.entries[pin] = this.entry(pin) | AWAITS_EOI;
    this.local.request(vector, isLevel);
  }
}
