import * as vscode from 'vscode';
import { hex } from '../../adapter/common/format';
import { buildSource, type Host } from '../../adapter/launch';
import { filePath } from '../common/documents';
import { rangeOnLine, SOURCE_FILES, toCursor, toLocation, toRange } from '../common/locations';
import { outline, type OutlineItem } from '../language/outline';
import { checkRename, planRename } from '../language/rename';
import { includedFile, occurrences, ownName, symbolAt } from '../language/symbols';
import type { BuildCache } from '../project/build-cache';

const OUTLINE_ICONS = {
  code: vscode.SymbolKind.Function,
  data: vscode.SymbolKind.Variable,
  constant: vscode.SymbolKind.Constant,
  macro: vscode.SymbolKind.Method,
};

/** Definition, references, rename and outline. */
export function registerNavigation(builds: BuildCache, host: Host): vscode.Disposable[] {
  const lookUp = (document: vscode.TextDocument, position: vscode.Position) => {
    const program = builds.programFor(document);
    const cursor = toCursor(document, position);
    const symbol = program && symbolAt(program, cursor);
    return symbol && { program, cursor, symbol, spans: () => occurrences(program, symbol) };
  };

  const provideDefinition = (document: vscode.TextDocument, position: vscode.Position) => {
    const program = builds.programFor(document);
    const file = program && includedFile(program, toCursor(document, position));
    if (file) return toLocation({ file, line: 1, column: 1 });
    const definition = lookUp(document, position)?.symbol.definition;
    return definition && toLocation(definition);
  };

  const references: vscode.ReferenceProvider = {
    provideReferences(document, position, { includeDeclaration }) {
      const found = lookUp(document, position);
      const definition = found?.symbol.definition && toLocation(found.symbol.definition);
      const isWanted = ({ uri, range }: vscode.Location) =>
        includeDeclaration || uri.fsPath !== definition?.uri.fsPath || !range.isEqual(definition.range);
      return found?.spans().map(toLocation).filter(isWanted);
    },
  };

  const rename: vscode.RenameProvider = {
    prepareRename(document, position) {
      const found = lookUp(document, position);
      if (!found) throw new Error('Only labels, constants and macros can be renamed.');
      checkRename(found.symbol);
      const word = found.program.textOf(found.cursor.file).wordAt(found.cursor.line, found.cursor.position);
      const { length } = ownName(found.program, found.symbol);
      return (
        word && rangeOnLine(position.line, { start: Math.max(word.end - length, word.start), end: word.end })
      );
    },
    provideRenameEdits(document, position, typed) {
      const found = lookUp(document, position);
      if (!found) return undefined;
      const { path, attributes, assembly } = found.program;
      const leaveOpen = assembly.openPlaces.length > 0;
      const { spans, newName } = planRename(found.program, found.symbol, typed, (readChanged) => {
        const readFile = (file: string) => readChanged(file) ?? host.readFile(file);
        return buildSource(path, attributes, { ...host, readFile }, { leaveOpen }).assembly;
      });
      const edit = new vscode.WorkspaceEdit();
      for (const { uri, range } of spans.map(toLocation)) edit.replace(uri, range, newName);
      return edit;
    },
  };

  const provideDocumentSymbols = (document: vscode.TextDocument) => {
    const assembly = builds.get(document)?.assembly;
    return (
      assembly && outline(assembly, filePath(document.uri)).map((item) => toDocumentSymbol(item, document))
    );
  };

  return [
    vscode.languages.registerDefinitionProvider(SOURCE_FILES, { provideDefinition }),
    vscode.languages.registerReferenceProvider(SOURCE_FILES, references),
    vscode.languages.registerRenameProvider(SOURCE_FILES, rename),
    vscode.languages.registerDocumentSymbolProvider(SOURCE_FILES, { provideDocumentSymbols }),
  ];
}

function toDocumentSymbol(item: OutlineItem, document: vscode.TextDocument): vscode.DocumentSymbol {
  const { symbol, definition, kind, lastLine, children } = item;
  const name = toRange(definition);
  const whole = document
    .validateRange(new vscode.Range(definition.line - 1, 0, lastLine - 1, Infinity))
    .union(name);
  const detail = symbol.value === undefined ? '' : hex(symbol.value);
  const result = new vscode.DocumentSymbol(symbol.name, detail, OUTLINE_ICONS[kind], whole, name);
  result.children = children.map((child) => toDocumentSymbol(child, document));
  return result;
}
