import type { Diagnostic } from '../../assembler';
import { isInside, relativePath } from '../common/paths';
import { formatDiagnostic } from '../launch';
import type { Terminal } from './context';

/** Short for a file under the working directory, as a compiler would have it. */
export function displayPath(path: string, { directory }: Terminal): string {
  return isInside(directory, path) ? relativePath(directory, path) : path;
}

/** A guest or a source must not be able to send escape sequences to the terminal. */
export function printable(text: string): string {
  return text.replaceAll('\r', '').replace(/[^\P{Cc}\n\t]/gu, '?');
}

export function printDiagnostics(diagnostics: readonly Diagnostic[], terminal: Terminal): void {
  for (const diagnostic of diagnostics) {
    const related = (diagnostic.related ?? []).map(({ message, location }): Diagnostic => ({
      severity: 'note',
      message,
      span: { ...location, length: 0 },
    }));
    for (const each of [diagnostic, ...related]) {
      const span = { ...each.span, file: displayPath(each.span.file, terminal) };
      terminal.printError(`${printable(formatDiagnostic({ ...each, span }))}\n`);
    }
  }
}

export function printNotes(notes: readonly string[], terminal: Terminal): void {
  for (const note of notes) terminal.printError(`bootscope: note: ${printable(note)}\n`);
}
