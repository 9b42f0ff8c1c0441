import type { Machine, TableRegister } from '../../../emulator';
import { littleEndian } from '../../common/bytes';
import { hex, segmentOffset, withCommas } from '../../common/format';
import { describeDescriptor, describeSegment } from '../../x86/descriptors';
import { isInBios, isPaging, readLinear } from '../../x86/linear-memory';
import { walkPages } from '../../x86/page-walk';
import { SYSTEM_NAMES } from '../../x86/registers';
import { codeLabelAt } from './names';
import { registerVariable } from './register-variables';
import { hexOfWidth, type Inspected } from './values';
import { inMemory, type Variable } from './variable';

const MOST_DESCRIPTORS = 256;
const SAVED = 'ip flags ax cx dx bx sp bp si di'.split(' ');
/** The fields of a task state segment, each in a slot of the same width. */
const TSS_16 = ['link', 'sp0', 'ss0', 'sp1', 'ss1', 'sp2', 'ss2', ...SAVED, 'es', 'cs', 'ss', 'ds', 'ldt'];
const TSS_32 = [
  ...['link', 'esp0', 'ss0', 'esp1', 'ss1', 'esp2', 'ss2', 'cr3'],
  ...SAVED.map((name) => `e${name}`),
  ...['es', 'cs', 'ss', 'ds', 'fs', 'gs', 'ldt'],
];
const IO_MAP_FIELD = 0x66;

export function describeMode(machine: Machine): string {
  const { mode, bits, cpl } = machine.cpu;
  if (mode !== 'protected') return `${mode} mode`;
  return `${bits}-bit protected mode, ring ${cpl}${isPaging(machine) ? ', paging' : ''}`;
}

export function systemVariables(inspected: Inspected): Variable[] {
  const { machine } = inspected;
  const { cpu } = machine;
  const [ldt, task] = [cpu.segment('ldtr'), cpu.segment('tr')];
  const selector = (tableBit: number) => (index: number) => hex(index * 8 + tableBit, 2);
  const walk = () => walkPages(machine, cpu.linearPc);
  return [
    { name: 'mode', value: describeMode(machine) },
    { name: 'A20', value: machine.a20 ? 'on' : 'off: addresses wrap at 1 MiB' },
    { name: 'instructions', value: withCommas(machine.steps) },
    descriptorTable(machine, 'GDT', cpu.gdtr, selector(0)),
    cpu.mode === 'real'
      ? vectorTable(inspected)
      : descriptorTable(machine, 'IDT', cpu.idtr, (index) => hex(index, 2)),
    ...(ldt.selector > 3 ? [descriptorTable(machine, 'LDT', ldt, selector(4))] : []),
    ...(task.selector > 3 ? [taskState(machine)] : []),
    ...(isPaging(machine) ? [{ name: 'Page walk', value: 'of the instruction', children: walk }] : []),
    ...SYSTEM_NAMES.map((name) => registerVariable(inspected, name)),
  ];
}

function table(name: string, { base, limit }: TableRegister, size: number, row: (index: number) => Variable) {
  const length = Math.min(Math.floor((limit + 1) / size), MOST_DESCRIPTORS);
  const children = () => Array.from({ length }, (_, index) => row(index));
  return { name, value: `base ${hex(base)}, limit ${hex(limit)}`, address: base, children };
}

function descriptorTable(
  machine: Machine,
  name: string,
  at: TableRegister,
  rowName: (index: number) => string,
) {
  return table(name, at, 8, (index) => {
    const address = at.base + index * 8;
    const bytes = readLinear(machine, address, 8);
    const isNull = name === 'GDT' && index === 0;
    const value = bytes.length < 8 ? 'not mapped' : isNull ? 'null selector' : describeDescriptor(bytes);
    return inMemory(rowName(index), value, address, 8);
  });
}

function vectorTable(inspected: Inspected): Variable {
  const { machine } = inspected;
  return table('Vector table', machine.cpu.idtr, 4, (vector) => {
    const address = machine.cpu.idtr.base + vector * 4;
    const pointer = littleEndian(readLinear(machine, address, 4));
    const [segment, offset] = [pointer >>> 16, pointer & 0xffff];
    const target = segment * 16 + offset;
    const owner = isInBios(machine, target) ? 'BIOS' : (codeLabelAt(inspected, target) ?? '');
    return inMemory(hex(vector, 2), `${segmentOffset(segment, offset)} ${owner}`.trimEnd(), address, 4);
  });
}

function taskState(machine: Machine): Variable {
  const task = machine.cpu.segment('tr');
  const field = (name: string, offset: number, size: number): Variable => {
    const value = littleEndian(readLinear(machine, task.base + offset, size));
    return inMemory(name, hexOfWidth(value, size * 8), task.base + offset, size);
  };
  const children = (): Variable[] =>
    task.access & 8
      ? [
          ...TSS_32.map((name, slot) => field(name, slot * 4, /^(e..+|cr3)$/.test(name) ? 4 : 2)),
          field('I/O map', IO_MAP_FIELD, 2),
        ]
      : TSS_16.map((name, slot) => field(name, slot * 2, 2));
  return {
    name: 'TSS',
    value: `${hex(task.selector, 4)} ${describeSegment(task)}`,
    address: task.base,
    children,
  };
}
