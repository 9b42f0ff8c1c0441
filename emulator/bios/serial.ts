import { COM1, DIVISOR_LATCH, Uart } from '../devices/uart';
import { character } from '../wording';
import { defineServices, fail, setCarry, type Outcome, type Pc } from './service';

const BAUD_RATES = [110, 150, 300, 600, 1200, 2400, 4800, 9600];
const CLOCK_BAUD = 115_200;
const TIMED_OUT = 0x80;

const read = ({ chipset }: Pc, register: number): number => chipset.serial.read(COM1 + register);
const write = ({ chipset }: Pc, register: number, value: number) =>
  chipset.serial.write(COM1 + register, value);
const portName = ({ cpu }: Pc): string => `COM${cpu.dx + 1}`;

const onPort =
  (run: (pc: Pc) => Outcome | void) =>
  (pc: Pc): Outcome | void => {
    if (pc.cpu.dx !== 0) return fail(pc, 'error: there is no such port');
    setCarry(pc, false);
    return run(pc);
  };

function returnStatus(pc: Pc): void {
  [pc.cpu.ah, pc.cpu.al] = [read(pc, Uart.lineStatus), read(pc, Uart.modemStatus)];
}

export const SERIAL_SERVICES = defineServices(0x14, [
  {
    service: 0x00,
    name: 'set up a serial port',
    summary: "Sets port DX's speed from AL's top three bits, and its framing from the others.",
    inputs: 'al dx',
    outputs: 'ax',
    request: (pc) => `set ${portName(pc)} to ${BAUD_RATES[pc.cpu.al >> 5]} baud`,
    run: onPort((pc) => {
      const divisor = Math.floor(CLOCK_BAUD / BAUD_RATES[pc.cpu.al >> 5]);
      write(pc, Uart.lineControl, DIVISOR_LATCH);
      write(pc, Uart.data, divisor & 0xff);
      write(pc, Uart.interruptEnable, divisor >> 8);
      write(pc, Uart.lineControl, pc.cpu.al & 0x1f);
      returnStatus(pc);
    }),
  },
  {
    service: 0x01,
    name: 'send a character',
    summary: 'Sends AL on serial port DX, and returns the line status in AH.',
    inputs: 'al dx',
    outputs: 'ah',
    routine: true,
    request: (pc) => `send ${character(pc.cpu.al)} on ${portName(pc)}`,
    run: onPort((pc) => {
      write(pc, Uart.data, pc.cpu.al);
      pc.cpu.ah = read(pc, Uart.lineStatus);
    }),
  },
  {
    service: 0x02,
    name: 'receive a character',
    summary: 'Returns a character from serial port DX in AL. Bit 7 of AH is set if none came.',
    inputs: 'dx',
    outputs: 'ax',
    routine: true,
    request: (pc) => `receive a character on ${portName(pc)}`,
    run: onPort((pc) => {
      pc.chipset.serial.takeInput();
      const status = read(pc, Uart.lineStatus);
      pc.cpu.ah = status & 1 ? status : status | TIMED_OUT;
      if (!(status & 1)) return { result: 'timed out', failed: true };
      pc.cpu.al = read(pc, Uart.data);
      return { result: character(pc.cpu.al) };
    }),
  },
  {
    service: 0x03,
    name: 'get serial status',
    summary: "Returns serial port DX's line status in AH and its modem status in AL.",
    inputs: 'dx',
    outputs: 'ax',
    routine: true,
    request: (pc) => `get the status of ${portName(pc)}`,
    run: onPort(returnStatus),
  },
]);
