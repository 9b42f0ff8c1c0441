import * as vscode from 'vscode';
import type { SourceLocation } from '../../assembler';
import type { Cursor } from '../language/symbols';

/** Ours, and those under which other extensions claim `.s` and `.S`. The manifest lists them too. */
export const LANGUAGE_IDS = ['gas', 'asm', 'asm-intel-x86-generic', 'asm-collection', 'cdt-gdb-asm'];

/** By name, so that it holds whichever extension owns the language. Files that no build reads get no answers. */
export const SOURCE_FILES: vscode.DocumentSelector = [
  ...LANGUAGE_IDS.map((language) => ({ language, scheme: 'file' })),
  { scheme: 'file', pattern: '**/*.{s,S,h,inc,mac}' },
];

export function toRange({ line, column, length = 0 }: SourceLocation & { length?: number }): vscode.Range {
  const start = new vscode.Position(Math.max(line - 1, 0), Math.max(column - 1, 0));
  return new vscode.Range(start, start.translate(0, length));
}

export function toLocation(location: SourceLocation & { length?: number }): vscode.Location {
  return new vscode.Location(vscode.Uri.file(location.file), toRange(location));
}

export function toCursor(document: vscode.TextDocument, position: vscode.Position): Cursor {
  return { file: document.uri.fsPath, line: position.line + 1, position: position.character };
}

export function rangeOnLine(line: number, { start, end }: { start: number; end: number }): vscode.Range {
  return new vscode.Range(line, start, line, end);
}
