import type { Machine, Unsubscribe } from '../../../emulator';
import { Signal } from '../../common/signal';
import { UserError } from '../../common/user-error';
import type { FirstEntries } from '../../sourcemap/first-entries';
import type { SourceMap } from '../../sourcemap/source-map';
import type { Hit } from '../control/stop';
import type { Scope } from '../expressions/compiler';
import { scopeAt } from '../expressions/scope';
import { type CodeBreakpoint, CodeBreakpoints } from './code-breakpoints';
import { watchData } from './data-breakpoints';
import { expandShorthand, watchFilter } from './filters';
import { HitCounts } from './hit-counts';
import { placesOfLine, placesOfName } from './places';
import { Trigger, type TriggerContext } from './trigger';
import type { BreakpointRequest, BreakpointStatus } from './types';

interface Installed {
  status: BreakpointStatus;
  trigger?: Trigger;
  code?: CodeBreakpoint[];
  remove?: Unsubscribe;
}

/** All breakpoints of a run, in groups that are replaced whole, as the protocol sends them. */
export class Breakpoints {
  readonly hitCounts: HitCounts;
  /** A clause failed while running. The breakpoint is passed, and the run goes on. */
  readonly problems = new Signal<BreakpointStatus>();
  private readonly groups = new Map<string, Installed[]>();
  private readonly code: CodeBreakpoints;
  private readonly context: TriggerContext;

  constructor(
    private readonly machine: Machine,
    private readonly sourceMap: SourceMap,
    private readonly firstEntries: FirstEntries,
  ) {
    this.code = new CodeBreakpoints(machine, sourceMap, firstEntries);
    this.hitCounts = new HitCounts(machine);
    this.context = { hitCounts: this.hitCounts, onProblem: (id, message) => this.reportProblem(id, message) };
  }

  replace(group: string, requests: readonly BreakpointRequest[]): BreakpointStatus[] {
    for (const old of this.groups.get(group) ?? []) old.remove?.();
    const fresh = requests.map((request) => this.tryToInstall(request));
    this.groups.set(group, fresh);
    this.code.replace(this.installed.flatMap((each) => each.code ?? []));
    this.hitCounts.follow(this.installed.flatMap((each) => each.trigger?.countKey ?? []));
    return fresh.map((each) => each.status);
  }

  /** Sends hits to a listener; without one, breakpoints only keep their counts. */
  arm(onHit: ((hit: Hit) => void) | undefined): void {
    this.context.onHit = onHit;
  }

  async armedDuring<T>(onHit: (hit: Hit) => void, work: () => Promise<T>): Promise<T> {
    this.arm(onHit);
    try {
      return await work();
    } finally {
      this.arm(undefined);
    }
  }

  private get installed(): Installed[] {
    return [...this.groups.values()].flat();
  }

  private reportProblem(id: number, message: string): void {
    const status = this.installed.find((each) => each.status.id === id)?.status;
    this.problems.fire({ ...status, id, verified: false, message });
  }

  private tryToInstall(request: BreakpointRequest): Installed {
    try {
      return this.install(request);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return { status: { id: request.id, verified: false, message: error.message } };
    }
  }

  private install(request: BreakpointRequest): Installed {
    const { machine, sourceMap, context } = this;
    const status = { id: request.id, verified: true };
    const scope = scopeAt(machine, sourceMap, request.kind === 'line' ? request : undefined);
    if (request.kind === 'filter') return { status, remove: this.installFilter(request, scope) };
    const trigger = new Trigger(request, scope, context);
    switch (request.kind) {
      case 'line': {
        const { line, places, isData } = placesOfLine(sourceMap.listings, request.file, request.line);
        const code = places.map((place): CodeBreakpoint => ({
          place,
          trigger,
          stop: { reason: 'breakpoint', macroLevel: place.level },
        }));
        const message = isData ? 'This line is data: it stops only if its bytes are run.' : undefined;
        return { status: { ...status, line, message }, trigger, code };
      }
      case 'function': {
        const code = placesOfName(request.name, scope).map((place): CodeBreakpoint => ({
          place,
          trigger,
          stop: { reason: 'function breakpoint', macroLevel: place.level },
        }));
        return { status, trigger, code };
      }
      case 'instruction':
        return {
          status,
          trigger,
          code: [{ place: request, trigger, stop: { reason: 'instruction breakpoint' } }],
        };
      case 'data':
        return { status, trigger, remove: watchData(machine, request, trigger) };
    }
  }

  private installFilter(request: BreakpointRequest & { kind: 'filter' }, scope: Scope): Unsubscribe {
    return watchFilter(request.filter, this.machine, this.firstEntries, (locals, subject) => {
      const condition = expandShorthand(request.condition, subject);
      const withLocals = { ...scope, locals: new Map(Object.entries(locals)) };
      return new Trigger({ ...request, condition }, withLocals, this.context);
    });
  }
}
