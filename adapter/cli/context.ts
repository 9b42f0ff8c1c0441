import type { Host } from '../launch/index';
import type { ProgressLine } from './progress-line';

export const EXIT_FINE = 0;
export const EXIT_PROGRAM_AT_FAULT = 1;
export const EXIT_WRONG_CALL = 2;
/** As a shell reports a command that Ctrl+C ended. */
export const EXIT_INTERRUPTED = 130;

/** The world outside a command. */
export interface Terminal {
  host: Host;
  /** Relative paths count from here. */
  directory: string;
  print(text: string): void;
  printError(text: string): void;
  progress?: Pick<ProgressLine, 'show' | 'clear'>;
  /** Takes the next Ctrl+C, until the function that it returns is called. */
  onInterrupt?(listener: () => void): () => void;
}

export interface CommandContext extends Terminal {
  exitCode: number;
}
