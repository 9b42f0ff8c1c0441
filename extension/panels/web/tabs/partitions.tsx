import { useState } from 'preact/hooks';
import { hex } from '../../../../adapter/common/format';
import type { ScanDetails, ScanSummary } from '../../../../adapter/views/models';
import type { EntryEdit } from '../../protocol';
import { ByteBar } from '../byte-bar';
import { usePanel } from '../panel-context';
import { SourceLink, useScrollTo } from '../parts';
import { PartitionEntries } from './partition-entries';

const OUTCOME_ICONS = { unread: '○', scanning: '◐', leaving: '◐', chosen: '✓', none: '✗' };

export function PartitionsTab({ scans, scan }: { scans: ScanSummary[]; scan: ScanDetails }) {
  const { selected, send, changeView } = usePanel();
  const [draft, setDraft] = useState<EntryEdit[]>();
  const actual = scan.rows.map(({ type, active }) => ({ type, active }));
  const entries = (scan.editable && draft) || actual;
  const edited = entries.some(
    ({ type, active }, i) => type !== actual[i].type || active !== actual[i].active,
  );

  return (
    <>
      <header class="row">
        <h2>Table at {hex(scan.address)}</h2>
        <span class="grow clip muted" title={scan.origin}>
          {scan.origin}
        </span>
        {scans.length > 1 && (
          <select
            aria-label="Scan"
            value={scan.id}
            onChange={(event) => changeView({ scan: Number(event.currentTarget.value) })}
          >
            {scans.map(({ id, title }) => (
              <option key={id} value={id}>
                {title}
              </option>
            ))}
          </select>
        )}
      </header>
      <div class="scroll">
        <div class="problems">
          {scan.problems.map((problem) => (
            <div key={problem} class="banner warning problem">
              {problem}
            </div>
          ))}
        </div>
        <PartitionEntries
          scan={scan}
          entries={entries}
          onEdit={(index, entry) => setDraft(entries.with(index, entry))}
        />
        {scan.editable && (
          <div class="row wrap padded table-actions">
            <button class={edited ? 'primary' : ''} onClick={() => send({ kind: 'rerun', entries })}>
              {edited ? 'Rerun with Changes' : 'Rerun'}
            </button>
            <button onClick={() => send({ kind: 'save-partitions', entries })}>Save to launch.json</button>
            {edited && <button onClick={() => setDraft(undefined)}>Undo Changes</button>}
          </div>
        )}
        <Trail scan={scan} />
      </div>
      <ByteBar byte={selected} />
    </>
  );
}

function Trail({ scan: { trail, outcome, by } }: { scan: ScanDetails }) {
  const { send } = usePanel();
  const newest = useScrollTo<HTMLLIElement>(trail.length);
  const end = useScrollTo<HTMLParagraphElement>(`${trail.length} ${outcome.kind}`);
  return (
    <section class="scan">
      <h3>What {by ?? 'the program'} did</h3>
      <ol class="list trail">
        {trail.map(({ pass, entry, text, steps, location }, index) => (
          <li
            key={steps}
            ref={index === trail.length - 1 ? newest : undefined}
            class={index > 0 && trail[index - 1].pass !== pass ? 'new-pass' : ''}
          >
            <button class="item" title="Go to this moment" onClick={() => send({ kind: 'travel', steps })}>
              <span class="grow">
                <span class="muted">
                  pass {pass}, entry {entry}:
                </span>{' '}
                {text}
              </span>
            </button>
            <SourceLink location={location} />
          </li>
        ))}
      </ol>
      <p ref={end} class={`outcome ${outcome.kind}`} role="status">
        <span class={`icon ${outcome.kind}`} aria-hidden="true">
          {OUTCOME_ICONS[outcome.kind]}
        </span>
        <span>{outcome.text}</span>
      </p>
    </section>
  );
}
