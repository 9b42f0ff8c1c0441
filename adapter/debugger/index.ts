export type { Access } from './breakpoints/types';
export type { Granularity, Stop } from './control/stop';
export { DebugRun, type RunEvent, type RunOptions, type WatchedRange } from './debug-run';
export type { InlineValue } from './inspect/inline-values';
export type { LineCount } from './inspect/line-counter';
export { DEFAULT_HISTORY_BUDGET, History } from './time/history';
