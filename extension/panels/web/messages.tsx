// The panels cover the Debug Console, so they pass on the two kinds of line from it that must not be missed.
import { plural } from '../../../adapter/common/format';
import { usePanel } from './panel-context';

export function StopMessage() {
  const message = usePanel().run?.message;
  if (!message) return null;
  return (
    <p class="banner stop-message" role="status" title={message}>
      <span class="grow">{message}</span>
    </p>
  );
}

export function Notes() {
  const { run, send } = usePanel();
  if (!run?.notes.length) return null;
  return (
    <button class="link notes" title={run.notes.join('\n')} onClick={() => send({ kind: 'show-console' })}>
      {plural(run.notes.length, 'note')}
    </button>
  );
}
