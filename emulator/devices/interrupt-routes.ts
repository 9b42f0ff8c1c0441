import { hex } from '../wording';
import { IO_APIC_ADDRESS, IoApic, pinOf } from './io-apic';
import { LOCAL_APIC_ADDRESS, LocalApic } from './local-apic';
import type { InterruptControllers } from './pic';
import { Irq, type Wiring } from './wiring';

const WINDOW_SIZE = 0x1000;

/** The two ways from a device's line to the processor: through the 8259As, and through the APICs. */
export class InterruptRoutes {
  readonly localApic: LocalApic;
  readonly ioApic: IoApic;

  constructor(
    wiring: Wiring,
    private readonly pic: InterruptControllers,
  ) {
    this.localApic = new LocalApic(wiring, (vector) => this.ioApic.endInterrupt(vector));
    this.ioApic = new IoApic(wiring, this.localApic);
  }

  /** The processor's INTR input. */
  get isRequesting(): boolean {
    return this.isPicRequesting || this.localApic.isRequesting;
  }

  /** What has been taken and not ended, which keeps out the interrupts below it. In words. */
  get missingEoi(): string | undefined {
    const [irq, vector] = [this.pic.firstInService, this.localApic.state.inService.at(-1)];
    if (irq !== undefined) return `IRQ ${irq} still waits for its EOI (0x20 to port 0x20).`;
    if (vector === undefined) return undefined;
    return `Vector ${hex(vector, 2)} still waits for its EOI (a write to ${hex(LOCAL_APIC_ADDRESS + 0xb0)}).`;
  }

  setLine(irq: number, level: boolean, levelAtPic = level): void {
    this.pic.setLine(irq, levelAtPic);
    this.ioApic.setLine(pinOf(irq), level);
  }

  acknowledge(): number {
    return this.localApic.isRequesting && !this.isPicRequesting
      ? this.localApic.acknowledge()
      : this.pic.acknowledge();
  }

  /** The vector with which a request on this line would reach the processor. Undefined if it would not. */
  vectorOf(irq: number): number | undefined {
    const { pic, localApic } = this;
    const isLocal = irq === Irq.apicTimer;
    if (!isLocal && localApic.passesLegacyInterrupts && pic.canDeliver(irq)) return pic.vectorOf(irq);
    const vector = isLocal ? localApic.timerVector : this.ioApic.vectorOf(pinOf(irq));
    return vector !== undefined && localApic.wouldPass(vector) ? vector : undefined;
  }

  canDeliver(irq: number): boolean {
    return this.vectorOf(irq) !== undefined;
  }

  /** The APIC whose registers are at this physical address. */
  deviceAt(address: number): LocalApic | IoApic | undefined {
    const window = address - (address % WINDOW_SIZE);
    if (window === LOCAL_APIC_ADDRESS && this.localApic.state.isOn) return this.localApic;
    return window === IO_APIC_ADDRESS ? this.ioApic : undefined;
  }

  private get isPicRequesting(): boolean {
    return this.pic.isRequesting && this.localApic.passesLegacyInterrupts;
  }
}
