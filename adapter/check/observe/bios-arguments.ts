import { type BiosServiceInfo, findBiosService } from '../../../emulator';
import type { BiosCall } from './watched-run';

const POINTERS = [
  ['ds', 'si'],
  ['es', 'bx'],
  ['es', 'di'],
  ['es', 'bp'],
  ['es', 'si'],
  ['es', 'dx'],
] as const;

export const serviceOf = ({ vector, registers }: BiosCall): BiosServiceInfo | undefined =>
  findBiosService(vector, registers.eax);

/** The linear addresses that the call was given. */
export function pointersOf(call: BiosCall): number[] {
  const inputs = serviceOf(call)?.inputs ?? [];
  const passed = POINTERS.filter((pair) => pair.every((name) => inputs.includes(name))).map(
    ([segment, offset]) => call.registers[segment] * 16 + (call.registers[`e${offset}`] & 0xffff),
  );
  const buffer = call.disk?.address;
  return buffer === undefined || passed.includes(buffer) ? passed : [...passed, buffer];
}

export const isPacketTransfer = ({ vector, service }: BiosCall): boolean =>
  vector === 0x13 && (service === 0x42 || service === 0x43);

export const isChsTransfer = ({ vector, service }: BiosCall): boolean =>
  vector === 0x13 && (service === 0x02 || service === 0x03);
