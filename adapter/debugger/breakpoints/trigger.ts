import { errorMessage } from '../../common/format';
import { UserError } from '../../common/user-error';
import type { Hit, Stop } from '../control/stop';
import type { ClauseCompiler } from './clause-compiler';
import { compileHitCondition, compileLogMessage } from './clauses';
import type { HitCounts } from './hit-counts';
import type { BreakpointRequest } from './types';

export interface TriggerContext {
  hitCounts: HitCounts;
  /** Absent while history is replayed in silence. */
  onHit?: (hit: Hit) => void;
  onProblem(id: number, message: string): void;
}

/** The part that all kinds of breakpoint share: the condition, the hit count and the log message. */
export class Trigger {
  /** Set when hits are counted. */
  readonly countKey?: string;
  private readonly condition?: () => boolean;
  private readonly hitCondition?: (count: number) => boolean;
  private readonly logMessage?: () => string;
  private hasComplained = false;

  /** Throws if a clause does not compile. */
  constructor(
    private readonly request: BreakpointRequest,
    compiler: ClauseCompiler,
    private readonly context: TriggerContext,
  ) {
    const { condition, hitCondition, logMessage } = request;
    if (condition?.trim()) this.condition = compiler.condition(condition);
    if (logMessage) this.logMessage = compileLogMessage(logMessage, compiler);
    if (hitCondition?.trim()) {
      this.hitCondition = compileHitCondition(hitCondition);
      this.countKey = JSON.stringify({ ...request, id: undefined });
    }
  }

  /** One for each place of a breakpoint. Throws only if the clauses compile at none: at the others, they fail when run. */
  static forEach(
    request: BreakpointRequest,
    compilers: ClauseCompiler[],
    context: TriggerContext,
  ): Trigger[] {
    const errors: UserError[] = [];
    const triggers = compilers.map((compiler) => {
      try {
        return new Trigger(request, compiler, context);
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        errors.push(error);
        const failing = () => (): never => {
          throw error;
        };
        return new Trigger(request, { condition: failing, shown: failing }, context);
      }
    });
    if (errors.length > 0 && errors.length === compilers.length) throw errors[0];
    return triggers;
  }

  /** Whether anyone is listening, and the condition holds. */
  applies(): boolean {
    if (!this.context.onHit && !this.hitCondition) return false;
    if (!this.condition) return true;
    try {
      return this.condition();
    } catch (error) {
      this.complain(error);
      return false;
    }
  }

  fire(stop: Stop, forward: number, backward: number): void {
    const { hitCounts, onHit } = this.context;
    if (this.countKey !== undefined) {
      // Being loaded is not the first write to a variable.
      if (this.request.kind === 'data' && !hitCounts.hasProgramStarted) return;
      if (!this.hitCondition?.(hitCounts.count(this.countKey))) return;
    }
    if (!onHit) return;
    if (!this.logMessage) {
      return onHit({ stop: { ...stop, breakpointIds: [this.request.id] }, forward, backward });
    }
    try {
      onHit({ stop: { ...stop, message: this.logMessage() }, forward, backward, logOnly: true });
    } catch (error) {
      this.complain(error);
    }
  }

  private complain(error: unknown): void {
    if (!this.hasComplained) this.context.onProblem(this.request.id, errorMessage(error));
    this.hasComplained = true;
  }
}
