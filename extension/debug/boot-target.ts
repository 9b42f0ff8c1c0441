import { existsSync } from 'node:fs';
import * as vscode from 'vscode';
import { isInside, pathKey } from '../../adapter/common/paths';
import { isSourcePath, type Launch, type LaunchAttributes } from '../../adapter/launch';
import { isProjectPart } from '../../adapter/project/file-kinds';
import { detectSyntax } from '../../assembler';
import { documentAt, LANGUAGE_IDS, pathOf } from '../common/documents';
import type { Services } from '../common/services';
import type { BuildCache } from '../project/build-cache';
import { projectEntry } from '../project/configurations';
import { placeOf, readConfigurations } from '../project/launch-json';
import { isImagePath, isLaterStage, looksLikeAssembly } from './boot-kinds';
import { projectOf } from './project-offer';

const LAST_KEY = 'lastBoot';

interface LastBoot {
  file: string;
  /** Every other file that took part, as path keys. */
  parts: string[];
}

/** Decides which file the user means by "boot it", from what is in front and what was booted last. */
export class BootTargets {
  /** What the coming launch names, which its project may replace with an image. */
  private coming?: string;

  constructor(
    private readonly services: Services,
    private readonly builds: BuildCache,
  ) {
    services.context.subscriptions.push(services.runs.onDidCreate(({ launch }) => this.remember(launch)));
  }

  /** The file in front if it can boot, else the program that it is part of, the last one, or one that is open. */
  async choose(): Promise<string | undefined> {
    const front = await this.inFront();
    const last = this.last;
    if (front !== undefined && !(last && this.isPartOf(last, front))) return front;
    const inView = vscode.window.visibleTextEditors.map(({ document }) => document);
    const open = [...inView, ...vscode.workspace.textDocuments].map((document) => this.builds.get(document));
    return last?.file ?? open.find((build) => build && !this.isBundled(build.path))?.path;
  }

  /** The image in front, or the main source of the source in front. */
  async inFront(): Promise<string | undefined> {
    const uri = frontUri();
    if (uri?.scheme === 'file' && isImagePath(uri.fsPath)) return uri.fsPath;
    const document = vscode.workspace.textDocuments.find((each) => each.uri.toString() === uri?.toString());
    const main = document && this.mainSourceOf(await adoptIfAssembly(document));
    const part = main === undefined ? this.partInFront() : undefined;
    return part !== undefined && this.isInProject(part) ? part : main;
  }

  /** A C source, a Makefile or the like, whether or not it belongs to anything that boots. */
  partInFront(): string | undefined {
    const uri = frontUri();
    return uri?.scheme === 'file' && isProjectPart(uri.fsPath) ? uri.fsPath : undefined;
  }

  willBoot(attributes?: LaunchAttributes): void {
    this.coming = attributes?.program;
  }

  /** What "this file" means: the one that the user pointed at or has in front, even if it is a later stage. */
  async named(uri?: vscode.Uri): Promise<string | undefined> {
    if (!uri) {
      const front = await this.inFront();
      return front === undefined || this.isBundled(front) ? this.choose() : front;
    }
    if (uri.scheme === 'file' && isImagePath(uri.fsPath)) return uri.fsPath;
    const document = await adoptIfAssembly(await vscode.workspace.openTextDocument(uri));
    const path = this.builds.get(document)?.path ?? pathOf(document);
    return path !== undefined && this.isBundled(path) ? (this.last?.file ?? path) : path;
  }

  private get last(): LastBoot | undefined {
    const last = this.services.context.workspaceState.get<LastBoot>(LAST_KEY);
    return last && (documentAt(last.file) || existsSync(last.file)) ? last : undefined;
  }

  private remember({ attributes, images }: Launch): void {
    const file =
      attributes.program ?? this.coming ?? attributes.kernel ?? attributes.disk ?? attributes.cdrom;
    // A project's files each lead to it anyway, and listing an ELF file's would mean reading all of it.
    const assembled = images.filter(({ path }) => isSourcePath(path) || path === attributes.program);
    const paths = [
      ...images.map(({ path }) => path),
      ...assembled.flatMap(({ debugInfo }) => debugInfo?.files ?? []),
    ];
    const parts = paths.map((path) => pathKey(path));
    void this.services.context.workspaceState.update(LAST_KEY, { file, parts });
  }

  private mainSourceOf(document: vscode.TextDocument): string | undefined {
    const path = pathOf(document);
    const outcome = this.builds.outcomeFor(document);
    if (outcome?.kind === 'built') return outcome.build.path;
    if (outcome?.kind === 'foreign' && this.last) return undefined;
    const isSource = path !== undefined && (isSourcePath(path) || LANGUAGE_IDS.includes(document.languageId));
    return isSource ? path : undefined;
  }

  private isPartOf(last: LastBoot, path: string): boolean {
    if (this.isBundled(path) || last.parts.includes(pathKey(path))) return true;
    const document = documentAt(path);
    const assembly = document && this.builds.get(document)?.assembly;
    return assembly !== undefined && isLaterStage(assembly);
  }

  private isInProject(program: string): boolean {
    const place = placeOf(program);
    return (
      (projectOf({ program }, this.services.host) ?? projectEntry(readConfigurations(place), place)) !==
      undefined
    );
  }

  private isBundled(path: string): boolean {
    return isInside(this.services.host.bundledDirectory, path);
  }
}

/** By the tab, since a binary file has no text editor. */
function frontUri(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  if (input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom) return input.uri;
  return input instanceof vscode.TabInputTextDiff ? input.modified : undefined;
}

/** Text pasted into a new buffer has no language, or one that the editor guessed. */
async function adoptIfAssembly(document: vscode.TextDocument): Promise<vscode.TextDocument> {
  const isOurs = document.isUntitled && !pathOf(document) && looksLikeAssembly(document.getText());
  if (!isOurs) return document;
  return vscode.languages.setTextDocumentLanguage(
    document,
    detectSyntax(document.getText()) === 'nasm' ? 'nasm' : 'gas',
  );
}
