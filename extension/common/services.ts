import type * as vscode from 'vscode';
import type { BootscopeSession } from '../../adapter/dap';
import type { DebugRun } from '../../adapter/debugger';
import type { Host, LaunchAttributes } from '../../adapter/launch';
import type { Assembly, Diagnostic } from '../../assembler';

export const DEBUG_TYPE = 'bootscope';

/** What the extension's features share. */
export interface Services {
  context: vscode.ExtensionContext;
  /** Sees unsaved text, and honours workspace trust. */
  host: Host;
  runs: ActiveRuns;
  builds: Builds;
}

export interface ActiveRun {
  run: DebugRun;
  session: BootscopeSession;
  debugSession: vscode.DebugSession;
}

export interface ActiveRuns {
  /** The run that has the debugger's focus. */
  readonly current: ActiveRun | undefined;
  /** Fires synchronously, before the run's first step. */
  readonly onDidCreate: vscode.Event<DebugRun>;
  readonly onDidChangeCurrent: vscode.Event<void>;
}

export interface Build {
  /** The main source. */
  path: string;
  assembly: Assembly;
  attributes: LaunchAttributes;
}

export interface Builds {
  /** The program that the document is, or is included in, from the text as it now stands. */
  get(document: vscode.TextDocument): Build | undefined;
  /** Gives the main source's path, a moment after the typing stops. */
  readonly onDidChange: vscode.Event<string>;
  /** From launch.json, else just the program. */
  attributesFor(path: string): LaunchAttributes;
}

/** Where a launch that failed lists its errors. */
export interface LaunchProblems {
  /** They last until the next edit or launch. */
  setLaunchDiagnostics(diagnostics: Diagnostic[]): void;
}

/** The lines on which the debugger draws values. */
export interface LinesWithValues {
  readonly onDidDraw: vscode.Event<void>;
  /** `line` counts from 1. */
  areOn(document: vscode.TextDocument, line: number): boolean;
}
