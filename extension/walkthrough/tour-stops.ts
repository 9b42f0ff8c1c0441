import type { Tab } from '../panels/protocol';

export interface TourStop {
  id: string;
  title: string;
  text: string;
  tab: Tab;
  /** The label of the example at which the machine is stopped. */
  label: string;
  /** In the copy at this address, rather than where it was linked. */
  copyAt?: number;
  /** Stop at the first instruction from the label on whose mnemonic this is. */
  operation?: RegExp;
  /** And then run this many steps more. */
  thenSteps?: number;
}

export const TOUR_STOPS: readonly TourStop[] = [
  {
    id: 'relocation',
    title: 'Relocation',
    text: 'boot1 is part of the way through copying itself to 0x700. SI reads, DI writes, and CX counts the words left. Try Copy One Round, then press F10 to finish.',
    tab: 'relocation',
    label: 'main',
    operation: /^(rep|movs[bwl]?)$/,
    thenSteps: 22,
  },
  {
    id: 'mbr',
    title: 'Reading the MBR',
    text: 'boot1 does not know which slice it is in, so it has read sector 0 again, to 0x8c00. The partition table is at 0x8dbe. Click a row to see its bytes.',
    tab: 'memory',
    label: 'main.1',
  },
  {
    id: 'scan',
    title: 'The partition scan',
    text: 'Pass one wants an active FreeBSD slice; pass two takes any. Clear the active flag and rerun to see the second.',
    tab: 'partitions',
    label: 'main.5',
  },
  {
    id: 'loading',
    title: 'Loading the next stage',
    text: "The slice's first 16 sectors are at 0x8c00, which puts BTX at 0x9000. Its header gave the start of the client, now copied to 0xc000.",
    tab: 'memory',
    label: 'seta20',
  },
  {
    id: 'a20',
    title: 'A20 and the jump',
    text: 'Two writes to the keyboard controller have turned A20 on, and the next instruction jumps into BTX. Click an event to go back to it.',
    tab: 'timeline',
    label: 'seta20',
    operation: /^l?jmp/,
  },
  {
    id: 'xread',
    title: 'Why the copy matters',
    text: 'The next stage has wiped 0x7c00 and has no disk code of its own. It is calling xread in the copy, at 0x725.',
    tab: 'memory',
    label: 'xread',
    copyAt: 0x700,
  },
];
