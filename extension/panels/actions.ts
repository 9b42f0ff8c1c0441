import * as vscode from 'vscode';
import { hex } from '../../adapter/common/format';
import type { LaunchAttributes, PartitionAttribute } from '../../adapter/launch';
import { isPaging } from '../../adapter/x86/linear-memory';
import type { SourceLocation } from '../../assembler';
import { toLocation } from '../common/locations';
import type { ActiveRun, Services } from '../common/services';
import { updateLaunchJson } from '../project/launch-json';
import { stopsOnEntry } from './entry-stop';
import type { Action, EntryEdit } from './protocol';

/** Shows a line in the source's editor group, and leaves the keyboard where it is. */
export async function reveal(location: SourceLocation): Promise<void> {
  const { uri, range } = toLocation(location);
  const editors = vscode.window.visibleTextEditors.filter(({ viewColumn }) => viewColumn !== undefined);
  const editor = editors.find(({ document }) => document.uri.toString() === uri.toString()) ?? editors.at(0);
  await vscode.window.showTextDocument(uri, {
    viewColumn: editor?.viewColumn ?? vscode.ViewColumn.One,
    selection: range,
    preserveFocus: true,
  });
}

/** Starts and sizes stay as the user gave them; the launch puts the rest where they were. */
function partitionsWith(entries: EntryEdit[], { partitions }: LaunchAttributes): PartitionAttribute[] {
  return entries.map(({ type, active }, index) => ({ ...partitions?.at(index), type, active }));
}

/** Boots again with the edited table, and runs to where the user was. */
async function rerun({ run, session }: ActiveRun, entries: EntryEdit[], { runs }: Services): Promise<void> {
  const place = run.running ? undefined : run.machine.cpu.linearPc;
  await session.restartWith({ partitions: partitionsWith(entries, run.launch.attributes) });
  const next = runs.current?.run;
  if (!next || !(await stopsOnEntry(next)) || next.machine.cpu.linearPc === place) return;
  void (place === undefined ? next.continue() : next.runTo(place));
}

async function savePartitions(
  { launch: { attributes } }: ActiveRun['run'],
  entries: EntryEdit[],
): Promise<void> {
  const file = attributes.program ?? attributes.disk;
  if (file === undefined) return;
  await updateLaunchJson(file, (configuration) => {
    configuration.partitions = partitionsWith(entries, attributes).map(({ type, active, ...extent }) => ({
      type: hex(type, 2),
      ...(active && { active }),
      ...extent,
    }));
  });
  vscode.window.setStatusBarMessage('$(check) Saved the partitions to launch.json', 5000);
}

export type RunAction = Exclude<Action, { kind: 'start' | 'show-console' | 'reveal' | 'go-to' }>;

export async function actOnRun(action: RunAction, active: ActiveRun, services: Services): Promise<void> {
  const { run } = active;
  switch (action.kind) {
    case 'travel':
      await run.halt();
      await run.travelTo(action.steps);
      return;
    case 'copy-one-round':
      // To the processor, each round of a repeated instruction is a step.
      if (!run.running) await run.stepIn('instruction');
      return;
    case 'who-wrote':
      await run.halt();
      await run.whoWrote({ address: action.address });
      return;
    case 'toggle-watch':
      return run.toggleDataBreakpoint(action.address, 1, action.access);
    case 'write-byte':
      return run.writeMemory(action.address, Uint8Array.of(action.value));
    case 'key':
      return run.moveKey(action.move);
    case 'rerun':
      return rerun(active, action.entries, services);
    case 'save-partitions':
      return savePartitions(run, action.entries);
  }
}

/** `%ds:%si` or `4(%si)` stands for its address; a plain number or a register is the address. */
export function addressOf({ run }: ActiveRun, expression: string): number {
  const { value, address = value } = run.evaluate(expression);
  const { cpu, memory } = run.machine;
  const physical = address < memory.size && !isPaging(run.machine) ? address : cpu.physicalAddress(address);
  if (physical === undefined || physical < 0 || physical >= memory.size) {
    throw new Error(`There is no memory at ${hex(address)}.`);
  }
  return physical;
}
