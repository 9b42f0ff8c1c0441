// The messages between the extension host and the webview.
import type {
  AddressRange,
  ByteDetails,
  MemoryModel,
  OffsetRange,
  PartitionModel,
  RelocationModel,
  ScreenModel,
  SectorModel,
  TimelineModel,
} from '../../adapter/views/models';
import type { SourceLocation } from '../../assembler/types';
import type { KeyMove } from '../../emulator/types';

export const TAB_TITLES = {
  sector: 'Sector',
  relocation: 'Relocation',
  partitions: 'Partitions',
  memory: 'Memory',
  screen: 'Screen',
  timeline: 'Timeline',
} as const;

export type Tab = keyof typeof TAB_TITLES;

/** What the webview is looking at. The host builds only that. What is left out follows the program. */
export interface View {
  tab: Tab;
  lba?: number;
  copy?: number;
  copyWindow?: OffsetRange;
  scan?: number;
  memoryWindow?: AddressRange;
  selectedAddress?: number;
}

export type Access = 'read' | 'write' | 'readWrite';

export interface RunStatus {
  /** Differs for each boot. */
  id: number;
  state: 'stopped' | 'running' | 'key-wait';
  /** Why the machine stopped, if there is more to say than where. */
  message?: string;
  /** What the launch inferred. */
  notes: string[];
  watches: (AddressRange & { access: Access })[];
}

export interface RegisterRow {
  name: string;
  value: string;
  /** Since the stop before. */
  changed: boolean;
  meaning?: string;
}

export type RegistersModel = Record<'general' | 'segments' | 'flags', RegisterRow[]>;

export interface PanelModels {
  sector: SectorModel;
  relocation: RelocationModel;
  partitions: PartitionModel;
  memory: MemoryModel;
  screen: ScreenModel;
  timeline: TimelineModel;
}

/** The tour's caption above the panels. `previous` and `next` name its other stops. */
export interface Guide {
  title: string;
  text: string;
  previous?: string;
  next?: string;
}

export interface Update {
  tab: Tab;
  run?: RunStatus;
  registers?: RegistersModel;
  /** Holds the model of `tab`, if it has something to show. */
  models: Partial<PanelModels>;
  /** Why there is no model. */
  problem?: string;
  selected?: ByteDetails;
  guide?: Guide;
  /** A source is at hand for F5. */
  canStart: boolean;
}

export type HostMessage =
  | { kind: 'update'; update: Update }
  | { kind: 'show'; tab: Tab; address?: number }
  | { kind: 'error'; message: string };

export interface EntryEdit {
  type: number;
  active: boolean;
}

export type Action =
  | { kind: 'start' }
  | { kind: 'show-console' }
  | { kind: 'reveal'; location: SourceLocation }
  | { kind: 'travel'; steps: number }
  | { kind: 'copy-one-round' }
  | { kind: 'who-wrote'; address: number }
  | { kind: 'toggle-watch'; address: number; access: Access }
  | { kind: 'write-byte'; address: number; value: number }
  | { kind: 'go-to'; expression: string }
  | { kind: 'key'; move: KeyMove }
  | { kind: 'rerun' | 'save-partitions'; entries: EntryEdit[] };

export interface Size {
  width: number;
  height: number;
}

export type WebviewMessage =
  | Action
  | { kind: 'loaded'; size: Size }
  /** Answers each update. */
  | { kind: 'received' }
  | { kind: 'view'; view: View }
  | { kind: 'tour'; move: 'previous' | 'next' | 'leave' };
