import type { Machine } from '../../../emulator';
import { createMachine, type Launch } from '../../launch';
import { SourceMap } from '../../sourcemap/source-map';
import { BurstScheduler } from './burst-scheduler';
import { History } from './history';
import { Replayer } from './replayer';

export interface MachineSettings {
  /** In bytes. */
  historyBudget?: number;
  bios?: string;
}

/** A machine that can be taken to any moment of its past, with a source map that goes along. */
export class ReversibleMachine {
  readonly machine: Machine;
  readonly history: History;
  readonly sourceMap: SourceMap;
  readonly scheduler: BurstScheduler;
  readonly replayer: Replayer;

  constructor(launch: Launch, settings: MachineSettings) {
    this.machine = createMachine(launch, { bios: settings.bios });
    this.history = new History(this.machine, settings.historyBudget);
    this.sourceMap = new SourceMap(this.machine, launch.images);
    this.scheduler = new BurstScheduler(this.machine, this.history);
    this.replayer = new Replayer(this.machine, this.history, this.scheduler);
    this.history.track(this.sourceMap.provenance);
  }
}
