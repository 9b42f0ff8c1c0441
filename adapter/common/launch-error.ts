import type { Diagnostic } from '../../assembler';
import { plural } from './format';

/** Why a launch cannot start, in words for the user. */
export class LaunchError extends Error {
  override readonly name = 'LaunchError';
  readonly diagnostics: Diagnostic[];
  /** False when the fault is in the call or the configuration, or a file is unreadable. */
  readonly programAtFault: boolean;

  constructor(message: string, details: { diagnostics?: Diagnostic[]; programAtFault?: boolean } = {}) {
    super(message);
    this.diagnostics = details.diagnostics ?? [];
    this.programAtFault = details.programAtFault ?? this.diagnostics.length > 0;
  }

  static fromDiagnostics(diagnostics: Diagnostic[]): LaunchError {
    const [first, ...others] = diagnostics.filter(({ severity }) => severity === 'error');
    const more = others.length > 0 ? ` (and ${plural(others.length, 'more error')})` : '';
    return new LaunchError(formatDiagnostic(first) + more, { diagnostics });
  }
}

export function formatDiagnostic({ span, severity, message }: Diagnostic): string {
  return `${span.file}:${span.line}:${span.column}: ${severity}: ${message}`;
}
