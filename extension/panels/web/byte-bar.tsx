import { hex } from '../../../adapter/common/format';
import type { ByteDetails } from '../../../adapter/views/models';
import type { Access } from '../protocol';
import { hasAddress } from './byte';
import { usePanel } from './panel-context';
import { SourceLink } from './parts';

interface ByteBarProps {
  byte?: Omit<ByteDetails, 'value'> & { value?: number };
  /** False for a byte that is on the disk only. */
  inMemory?: boolean;
  /** Shown while no byte is selected. */
  hint?: string;
}

/** Says what the selected byte is, and offers what can be done with it. */
export function ByteBar({ byte, inMemory = true, hint }: ByteBarProps) {
  const { run, send } = usePanel();
  if (!byte) return hint ? <footer class="byte-bar muted">{hint}</footer> : null;
  const { address, value, facts, location } = byte;
  const watchButton = (access: Access, title: string) => (
    <button
      aria-pressed={run?.watches.some((watch) => watch.access === access && hasAddress(watch, address))}
      onClick={() => send({ kind: 'toggle-watch', address, access })}
    >
      {title}
    </button>
  );
  return (
    <footer class="byte-bar">
      <div class="row" aria-live="polite">
        <span class="mono strong">
          {hex(address, 4)}
          {value !== undefined && ` = ${hex(value, 2)}`}
        </span>
        <span class="grow clip muted" title={facts.join(' · ')}>
          {facts.join(' · ')}
        </span>
        <SourceLink location={location} />
      </div>
      {run && inMemory && (
        <div class="row wrap">
          <button onClick={() => send({ kind: 'who-wrote', address })}>Who Wrote This?</button>
          {watchButton('write', 'Break on Write')}
          {watchButton('read', 'Break on Read')}
        </div>
      )}
    </footer>
  );
}
