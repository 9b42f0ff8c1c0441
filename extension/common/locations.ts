import * as vscode from 'vscode';
import type { SourceLocation } from '../../assembler';
import type { Cursor } from '../language/program';
import { filePath, LANGUAGE_IDS, uriOf } from './documents';

/** By name, so that it holds whichever extension owns the language. Files that no build reads get no answers. */
export const SOURCE_FILES: vscode.DocumentSelector = [
  ...LANGUAGE_IDS.flatMap((language) => ['file', 'untitled'].map((scheme) => ({ language, scheme }))),
  { scheme: 'file', pattern: '**/*.{s,S,asm,ASM,nasm,nas,h,inc,mac}' },
];

export function toRange({ line, column, length = 0 }: SourceLocation & { length?: number }): vscode.Range {
  const start = new vscode.Position(Math.max(line - 1, 0), Math.max(column - 1, 0));
  return new vscode.Range(start, start.translate(0, length));
}

export function toLocation(location: SourceLocation & { length?: number }): vscode.Location {
  return new vscode.Location(uriOf(location.file), toRange(location));
}

export function toCursor(document: vscode.TextDocument, position: vscode.Position): Cursor {
  return { file: filePath(document.uri), line: position.line + 1, position: position.character };
}

export function rangeOnLine(line: number, { start, end }: { start: number; end: number }): vscode.Range {
  return new vscode.Range(line, start, line, end);
}
