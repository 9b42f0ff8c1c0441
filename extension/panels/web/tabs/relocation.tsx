import { hex, plural } from '../../../../adapter/common/format';
import type { CopyDetails, CopySummary } from '../../../../adapter/views/models';
import { type Cell, hasOffset } from '../byte';
import { ByteBar } from '../byte-bar';
import { ByteGrid, type Position } from '../byte-grid';
import { usePanel } from '../panel-context';
import { classes, count, Fact, Legend, SourceLink, useScrollTo } from '../parts';
import { useState } from 'preact/hooks';

const STATE_NAMES = { coming: 'about to copy', underway: 'copying', done: 'done' };
const STATE_ICONS = { coming: '○', underway: '◐', done: '✓' };

export function RelocationTab({ copies, copy }: { copies: CopySummary[]; copy: CopyDetails }) {
  const { selected, changeView } = usePanel();
  const shownRow = useScrollTo<HTMLLIElement>(copy.id);
  return (
    <>
      <ol class="list copies" aria-label="Copies, in order">
        {copies.map((item, index) => (
          <li
            key={item.id}
            ref={item.id === copy.id ? shownRow : undefined}
            class={classes({ shown: item.id === copy.id })}
          >
            <button
              class="item"
              aria-current={item.id === copy.id}
              // Choosing the newest goes back to following the program.
              onClick={() => changeView({ copy: index === copies.length - 1 ? undefined : item.id })}
            >
              <span class={`icon ${item.state}`} role="img" aria-label={STATE_NAMES[item.state]}>
                {STATE_ICONS[item.state]}
              </span>
              <span class="mono">
                {hex(item.source)} → {hex(item.destination)}
              </span>
              <span class="grow clip muted">
                {plural(item.length, 'byte')}
                {item.label && ` of ${item.label}`}
              </span>
            </button>
            <SourceLink location={item.location} />
          </li>
        ))}
      </ol>
      <Progress copy={copy} />
      <SideBySide key={copy.id} copy={copy} />
      <ByteBar byte={selected} />
    </>
  );
}

function Progress({ copy }: { copy: CopyDetails }) {
  const { send } = usePanel();
  const { registers, copied, length } = copy;
  const sides = [
    copy.changedInSource > 0 && `${count(copy.changedInSource)} changed in the source`,
    copy.changedInDestination > 0 && `${count(copy.changedInDestination)} in the destination`,
  ].filter(Boolean);
  return (
    <header>
      <div class="row">
        <h2 class="mono">{copy.method}</h2>
        <div class="progress grow" aria-hidden="true">
          <span
            style={{
              left: `${(100 * copied.offset) / length}%`,
              width: `${(100 * copied.length) / length}%`,
            }}
          />
        </div>
        <span class="strong state">{STATE_NAMES[copy.state]}</span>
      </div>
      <dl class="facts">
        {registers && (
          <>
            <Fact name="SI">{hex(registers.si, 4)}</Fact>
            <Fact name="DI">{hex(registers.di, 4)}</Fact>
            <Fact name="Count left">{count(registers.count)}</Fact>
          </>
        )}
        <Fact name="Direction">{copy.backwards ? 'backwards' : 'forwards'}</Fact>
        <Fact name="Bytes copied">
          {count(copied.length)}/{count(length)}
        </Fact>
        <Fact name="Now differ">
          <span title={sides.join(', ')}>{count(copy.differing)}</span>
        </Fact>
      </dl>
      {copy.state !== 'done' && (
        <button
          class="one-round"
          title="Run until the next item has been copied"
          disabled={!registers}
          onClick={() => send({ kind: 'copy-one-round' })}
        >
          Copy One Round
        </button>
      )}
    </header>
  );
}

function SideBySide({ copy }: { copy: CopyDetails }) {
  const { changeView } = usePanel();
  const [position, setPosition] = useState<Position>();
  const { window, copied, itemSize } = copy;
  const origins = [copy.source, copy.destination];
  const next =
    copy.state === 'done'
      ? undefined
      : { offset: copy.backwards ? copied.offset - itemSize : copied.length, length: itemSize };

  const cell = (pane: number, offset: number): Cell => {
    const values = [window.source[offset - window.offset], window.destination[offset - window.offset]];
    const done = hasOffset(copied, offset);
    return {
      value: values[pane],
      address: origins[pane] + offset,
      className: classes({
        copied: done && values[0] === values[1],
        changed: done && values[0] !== values[1],
        waiting: !done && pane === 1,
        current: hasOffset(next, offset),
      }),
    };
  };
  const select = (to: Position) => {
    setPosition(to);
    changeView({ selectedAddress: origins[to.pane] + to.offset });
  };
  return (
    <>
      <div class="pane-titles">
        <h3>Source{copy.changedInSource > 0 && `, ${plural(copy.changedInSource, 'byte')} changed since`}</h3>
        <h3>
          Destination
          {copy.changedInDestination > 0 && `, ${plural(copy.changedInDestination, 'byte')} changed since`}
        </h3>
      </div>
      <ByteGrid
        label="Source and destination"
        length={copy.length}
        columns={8}
        panes={origins.map((origin, pane) => ({ origin, cell: (offset) => cell(pane, offset) }))}
        selected={position}
        onSelect={select}
        onWindow={(copyWindow) => changeView({ copyWindow })}
        follow={next?.offset}
      />
      <Legend
        marks={[
          ['copied', 'copied'],
          ['current', 'next round'],
          ['waiting', 'not yet written'],
          ['changed', 'now differs'],
        ]}
      />
    </>
  );
}
