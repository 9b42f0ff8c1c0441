import { createHash } from 'node:crypto';
import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { errorMessage } from '../../adapter/common/format';
import { pathKey } from '../../adapter/common/paths';
import {
  buildSource,
  type Host,
  isSourcePath,
  type LaunchAttributes,
  readAttributes,
} from '../../adapter/launch';
import type { Assembly, Syntax } from '../../assembler';
import { filePath, pathOf } from '../common/documents';
import type { Build, Builds } from '../common/services';
import { type Foreign, foreignKind } from '../language/foreign';
import { allowOtherFiles } from '../language/other-files';
import type { Program } from '../language/program';
import { SourceText } from '../language/source-text';
import { configurationFor, substitute } from './configurations';
import { findMainSource, mayBeIncluded, namesInInclude, readText } from './includers';
import { placeOf, readConfigurations } from './launch-json';

const TYPING_PAUSE_MS = 200;

/** What became of one main source. */
export type Outcome =
  /** `digest` covers all that the build read. */
  | { kind: 'built'; build: Build; files: Set<string>; digest: string }
  | { kind: 'foreign'; foreign: Foreign; syntax: Syntax }
  | { kind: 'failed'; path: string; message: string };

/** Assembles the open documents, when first asked after a change. */
export class BuildCache implements Builds, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<string>();
  readonly onDidChange = this.changed.event;
  private readonly settled = new vscode.EventEmitter<void>();
  /** Fires once after each burst of changes, whatever they touched. */
  readonly onDidSettle = this.settled.event;

  private readonly outcomes = new Map<string, Outcome>();
  private readonly mainSources = new Map<string, string | undefined>();
  /** Files that a build looked for, found or not: a change to any of them may change it. */
  private readonly inputs = new Map<string, Set<string>>();
  /** A build made again from the same inputs is no change: it would mark test results out of date. */
  private readonly announcedDigests = new Map<string, string>();
  private readonly texts = new Map<string, SourceText>();
  private readonly subscriptions: vscode.Disposable[];
  private timer?: NodeJS.Timeout;

  constructor(private readonly host: Host) {
    const { workspace } = vscode;
    const watcher = workspace.createFileSystemWatcher('**/*');
    const textChanged = ({ uri }: vscode.TextDocument) => this.fileChanged(uri);
    this.subscriptions = [
      this.changed,
      this.settled,
      watcher,
      watcher.onDidChange((uri) => this.fileChanged(uri)),
      watcher.onDidCreate((uri) => this.fileChanged(uri)),
      watcher.onDidDelete((uri) => this.fileChanged(uri)),
      workspace.onDidChangeTextDocument(({ document }) => textChanged(document)),
      workspace.onDidCloseTextDocument(textChanged),
      workspace.onDidOpenTextDocument(() => this.settleSoon()),
      // Who includes whom is worked out afresh on saving, not on each key.
      workspace.onDidSaveTextDocument(({ fileName }) => mayBeIncluded(fileName) && this.forgetAll()),
      workspace.onDidGrantWorkspaceTrust(() => this.forgetAll()),
      workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('launch') && this.forgetAll()),
      // The watcher does not see outside the open folders.
      vscode.window.onDidChangeWindowState(({ focused }) => focused && this.forgetAll()),
    ];
    this.settleSoon();
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  get(document: vscode.TextDocument): Build | undefined {
    const outcome = this.outcomeFor(document);
    return outcome?.kind === 'built' ? outcome.build : undefined;
  }

  /** The build, with the texts it was made from. */
  programFor(document: vscode.TextDocument): (Build & Program) | undefined {
    const build = this.get(document);
    return build && { ...build, ...this.withTexts(build.assembly) };
  }

  outcomeFor(document: vscode.TextDocument): Outcome | undefined {
    const path = pathOf(document);
    if (path === undefined || !mayBeIncluded(path)) return undefined;
    const main = this.mainSourceOf(path);
    return main === undefined ? undefined : this.outcomeOf(main);
  }

  openOutcomes(): Outcome[] {
    return [
      ...new Set(vscode.workspace.textDocuments.flatMap((document) => this.outcomeFor(document) ?? [])),
    ];
  }

  attributesFor(path: string): LaunchAttributes {
    const place = placeOf(path);
    const configuration = substitute(configurationFor(readConfigurations(place), place), place);
    // Only F5 builds, and only then does a boot sector stand for its project.
    return readAttributes({ ...configuration, build: undefined }, place.folder);
  }

  private withTexts(assembly: Assembly): Program {
    return { assembly, textOf: (path) => this.textOf(path, assembly.syntax) };
  }

  private textOf(path: string, syntax: Syntax): SourceText {
    let text = this.texts.get(pathKey(path));
    if (text?.dialect.syntax !== syntax) text = new SourceText(readText(this.host, path) ?? '', syntax);
    this.texts.set(pathKey(path), text);
    return text;
  }

  /** The source that includes the file, if one does; else the file itself, if it is a source. */
  private mainSourceOf(path: string): string | undefined {
    const key = pathKey(path);
    if (!this.mainSources.has(key)) {
      const openSources = vscode.workspace.textDocuments
        .filter(({ uri }) => uri.scheme === 'file' && isSourcePath(uri.fsPath))
        .map(({ uri }) => uri.fsPath);
      const includer = findMainSource(this.host, path, openSources, (source, file) =>
        this.reads(source, file),
      );
      this.mainSources.set(key, includer ?? (isSourcePath(path) ? path : undefined));
    }
    return this.mainSources.get(key);
  }

  private reads(source: string, file: string): boolean {
    const outcome = this.outcomeOf(source);
    if (outcome.kind === 'built') return outcome.files.has(pathKey(file));
    // A part of a FASM or MASM program may look like NASM, and no build of ours follows their includes.
    return (
      outcome.kind === 'foreign' && outcome.foreign !== 'other' && namesInInclude(this.host, source, file)
    );
  }

  private outcomeOf(path: string): Outcome {
    const outcome = this.outcomes.get(pathKey(path)) ?? this.build(path);
    this.outcomes.set(pathKey(path), outcome);
    return outcome;
  }

  private build(path: string): Outcome {
    const inputs = new Set([pathKey(path)]);
    this.inputs.set(pathKey(path), inputs);
    const hash = createHash('sha256');
    const readFile = (file: string) => {
      inputs.add(pathKey(file));
      const bytes = this.host.readFile(file);
      hash.update(bytes ?? '');
      return bytes;
    };
    try {
      const attributes = this.attributesFor(path);
      const assemble = (leaveOpen: boolean) =>
        buildSource(path, attributes, { ...this.host, readFile }, { leaveOpen }).assembly;
      const assembly = allowOtherFiles(this.withTexts(assemble(false)), () => assemble(true));
      // Whoever names the syntax wants the file assembled.
      const foreign = attributes.syntax ? undefined : foreignKind(this.withTexts(assembly));
      if (foreign) return { kind: 'foreign', foreign, syntax: assembly.syntax };
      const files = new Set(assembly.files.map((file) => pathKey(file)));
      const digest = hash.update(JSON.stringify(attributes)).digest('hex');
      return { kind: 'built', build: { path, assembly, attributes }, files, digest };
    } catch (error) {
      return { kind: 'failed', path, message: errorMessage(error) };
    }
  }

  private fileChanged(uri: vscode.Uri): void {
    if (uri.scheme !== 'file' && uri.scheme !== 'untitled') return;
    const fsPath = filePath(uri);
    if (basename(fsPath) === 'launch.json') return this.forgetAll();
    const key = pathKey(fsPath);
    // A new Makefile or linker script is found by listing the source's folder.
    const mayBeInferred = /^(gnu|bsd)?makefile|\.(lds?|ldscript|mk)$/i.test(basename(fsPath));
    this.texts.delete(key);
    for (const [source, inputs] of this.inputs) {
      if (inputs.has(key) || (mayBeInferred && dirname(source) === dirname(key))) {
        this.outcomes.delete(source);
        this.inputs.delete(source);
        this.settleSoon();
      }
    }
  }

  private forgetAll(): void {
    for (const cache of [this.outcomes, this.mainSources, this.inputs, this.texts]) cache.clear();
    this.settleSoon();
  }

  private settleSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      for (const outcome of this.openOutcomes()) {
        if (outcome.kind !== 'built' || this.announcedDigests.get(outcome.build.path) === outcome.digest)
          continue;
        this.announcedDigests.set(outcome.build.path, outcome.digest);
        this.changed.fire(outcome.build.path);
      }
      this.settled.fire();
    }, TYPING_PAUSE_MS);
  }
}
