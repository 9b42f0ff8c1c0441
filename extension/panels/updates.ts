import type { DebugRun } from '../../adapter/debugger';
import { type Host, prepareLaunch } from '../../adapter/launch';
import { draftOf } from '../../adapter/program/from-assembly';
import {
  buildSector,
  type Cursor,
  diskSector,
  type SectorModel,
  type SectorRequest,
  type Views,
} from '../../adapter/views';
import type { Build } from '../common/services';
import type { PanelModels, RunStatus, View } from './protocol';
import type { RegisterValues } from './registers';

export interface WatchedRun {
  id: number;
  run: DebugRun;
  views: Views;
  /** At the stop before the present one. */
  registersBefore?: RegisterValues;
}

export function statusOf({ id, run }: WatchedRun): RunStatus {
  const state = !run.running ? 'stopped' : run.waitingForKey ? 'key-wait' : 'running';
  const message = run.running ? undefined : run.lastStop?.message;
  return { id, state, message, notes: run.launch.notes, watches: [...run.watchedRanges()] };
}

export function runningModels(
  { views }: WatchedRun,
  view: View,
  source: SectorRequest,
): Partial<PanelModels> {
  switch (view.tab) {
    case 'sector':
      return { sector: views.sector({ lba: view.lba, ...source }) };
    case 'relocation':
      return { relocation: views.relocation(view.copy, view.copyWindow) };
    case 'partitions':
      return { partitions: views.partitions(view.scan) };
    case 'memory':
      return { memory: views.memory(view.memoryWindow) };
    case 'screen':
      return { screen: views.screen() };
    case 'timeline':
      return { timeline: views.timeline() };
  }
}

/** With nothing running: the source's own bytes, or a sector of the disk that F5 would boot. */
export function idleSector(build: Build, host: Host, lba?: number, cursor?: Cursor): SectorModel {
  if (lba === undefined) return buildSector(draftOf(build), cursor);
  const { disk, images } = prepareLaunch(build.attributes, host);
  try {
    return diskSector(disk, images, lba, cursor);
  } finally {
    disk.close();
  }
}
