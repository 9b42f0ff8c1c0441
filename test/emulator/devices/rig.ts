import { Chipset } from '../../../emulator/devices/chipset';

/** The devices alone, with a clock that the test moves. It starts at 2024-01-01 00:00:00. */
export function devices(drives = []) {
  let now = 0;
  const ignore = () => undefined;
  const wiring = {
    now: () => now,
    polledClock: ignore,
    progressed: ignore,
    output: ignore,
    sectorStarted: ignore,
    sectorFinished: ignore,
  };
  const chipset = new Chipset(wiring, { drives, hasKeyboardPorts: true, clockStart: Date.UTC(2024, 0) });
  const get = (port, size = 1) => chipset.read(port, size);
  return {
    chipset,
    get,
    put: (port, ...values) => values.forEach((value) => chipset.write(port, 1, value)),
    pass(cycles) {
      now += cycles;
      chipset.advance();
    },
    isRequested: (irq) => (get(irq < 8 ? 0x20 : 0xa0) & (1 << (irq & 7))) !== 0,
  };
}
