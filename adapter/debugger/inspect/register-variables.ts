import { hex } from '../../common/format';
import { findRegister, FLAGS, GENERAL_NAMES, readRegister, SEGMENT_NAMES } from '../../x86/registers';
import { briefValue, hexOfWidth, type Inspected, meaningOf, pointerOf } from './values';
import type { Variable } from './variable';

export function registerVariable(inspected: Inspected, name: string): Variable {
  const { machine } = inspected;
  const register = findRegister(name);
  if (!register) throw new Error(`No register is called ${name}.`);
  const value = readRegister(machine.cpu, register);
  const address = pointerOf(machine, register, value);
  const meaning = meaningOf(machine, register, value);
  const number = register.width <= 2 ? String(value) : hexOfWidth(value, register.width);
  return {
    name,
    value: meaning ? `${number} ${meaning}` : briefValue(inspected, value, register.width, address),
    expression: `%${name}`,
    address,
  };
}

/** Each register at the width of the running code, with its other widths inside. */
export function generalRegisters(inspected: Inspected): Variable[] {
  const { cpu } = inspected.machine;
  return [...GENERAL_NAMES, 'ip' as const, 'flags' as const].map((name) => {
    const halves = name.endsWith('x') ? [`${name[0]}h`, `${name[0]}l`] : [];
    const [shown, ...others] =
      cpu.bits === 32 ? [`e${name}`, name, ...halves] : [name, ...halves, `e${name}`];
    const variable = registerVariable(inspected, shown);
    const whole = cpu.get(`e${name}`);
    if (cpu.bits === 16 && whole > 0xffff) variable.value += ` · e${name} ${hex(whole, 8)}`;
    return { ...variable, children: () => others.map((other) => registerVariable(inspected, other)) };
  });
}

export function flagVariables(inspected: Inspected): Variable[] {
  return FLAGS.map(({ name }) => registerVariable(inspected, name));
}

export function segmentVariables(inspected: Inspected): Variable[] {
  return SEGMENT_NAMES.map((name) => ({
    ...registerVariable(inspected, name),
    address: inspected.machine.cpu.segment(name).base,
  }));
}
