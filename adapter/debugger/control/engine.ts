import type { Machine } from '../../../emulator';
import { createMachine, type Launch } from '../../launch';
import { Provenance } from '../../sourcemap/provenance';
import { SourceMap } from '../../sourcemap/source-map';
import { History } from '../time/history';
import { Traveller } from '../time/traveller';
import { Pacer } from './pacer';
import { Strider } from './stride';

export interface EngineOptions {
  /** In bytes. */
  historyBudget?: number;
  bios?: string;
}

/** A machine that can travel in time and knows its source lines. */
export class Engine {
  readonly machine: Machine;
  readonly history: History;
  readonly provenance: Provenance;
  readonly sourceMap: SourceMap;
  readonly pacer = new Pacer();
  readonly strider: Strider;
  readonly traveller: Traveller;

  constructor(launch: Launch, options: EngineOptions) {
    this.machine = createMachine(launch, { bios: options.bios });
    this.history = new History(this.machine, options.historyBudget);
    this.provenance = new Provenance(this.machine, launch.images);
    this.sourceMap = new SourceMap(this.machine, launch.images, this.provenance);
    this.strider = new Strider(this.machine, this.history, this.pacer);
    this.traveller = new Traveller(this.machine, this.history, this.strider, this.pacer);
    this.history.track(this.provenance);
  }
}
