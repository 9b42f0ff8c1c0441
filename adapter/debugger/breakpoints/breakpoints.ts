import type { Machine, Unsubscribe } from '../../../emulator';
import { Signal } from '../../common/signal';
import { UserError } from '../../common/user-error';
import type { FirstEntries } from '../../sourcemap/first-entries';
import type { SourceMap } from '../../sourcemap/source-map';
import type { CompiledFrames } from '../c/frames/compiled-frames';
import type { Hit, Stop } from '../control/stop';
import type { Scope } from '../expressions/compiler';
import { scopeAt } from '../expressions/scope';
import { ClauseCompilers } from './clause-compiler';
import { type CodeBreakpoint, CodeBreakpoints, type CodePlace } from './code-breakpoints';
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
  private readonly clauses: ClauseCompilers;
  private readonly context: TriggerContext;

  constructor(
    private readonly machine: Machine,
    private readonly sourceMap: SourceMap,
    private readonly firstEntries: FirstEntries,
    compiled: CompiledFrames,
  ) {
    this.clauses = new ClauseCompilers({ machine, sourceMap }, compiled);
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
    const { machine, sourceMap, context, clauses } = this;
    const status = { id: request.id, verified: true };
    const scope = scopeAt(machine, sourceMap, request.kind === 'line' ? request : undefined);
    if (request.kind === 'filter') return { status, remove: this.installFilter(request, scope) };
    switch (request.kind) {
      case 'line': {
        const { line, places, isData } = placesOfLine(sourceMap.listings, request.file, request.line);
        const message = isData ? 'This line is data: it stops only if its bytes are run.' : undefined;
        return {
          status: { ...status, line, message },
          ...this.atPlaces(request, scope, places, 'breakpoint'),
        };
      }
      case 'function':
        return {
          status,
          ...this.atPlaces(request, scope, placesOfName(request.name, scope), 'function breakpoint'),
        };
      case 'instruction':
        return { status, ...this.atPlaces(request, scope, [request], 'instruction breakpoint') };
      case 'data': {
        const { call } = request;
        const compiler = call === undefined ? clauses.anywhere(scope) : clauses.inCall(scope, call.entered);
        const trigger = new Trigger(request, compiler, context);
        return { status, trigger, remove: watchData(machine, request, trigger) };
      }
    }
  }

  /** In C, each place has variables of its own. One copy of an inlined call may lack some that another has. */
  private atPlaces(
    request: BreakpointRequest,
    scope: Scope,
    places: readonly (CodePlace & { level?: number })[],
    reason: Stop['reason'],
  ): Pick<Installed, 'trigger' | 'code'> {
    const compilers = places.map((place) => this.clauses.atPlace(scope, place));
    const triggers = Trigger.forEach(request, compilers, this.context);
    const code = places.map((place, index) => ({
      place,
      trigger: triggers[index],
      stop: { reason, macroLevel: place.level },
    }));
    return { trigger: triggers.at(0), code };
  }

  private installFilter(request: BreakpointRequest & { kind: 'filter' }, scope: Scope): Unsubscribe {
    return watchFilter(request.filter, this.machine, this.firstEntries, (locals, subject) => {
      const condition = expandShorthand(request.condition, subject);
      const withLocals = { ...scope, locals: new Map(Object.entries(locals)) };
      return new Trigger({ ...request, condition }, this.clauses.anywhere(withLocals), this.context);
    });
  }
}
