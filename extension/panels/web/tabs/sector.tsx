import { useMemo, useState } from 'preact/hooks';
import { hex, plural } from '../../../../adapter/common/format';
import type { ByteRole, SectorModel } from '../../../../adapter/views/models';
import { SECTOR_SIZE } from '../../../../emulator/disk/types';
import { type Cell, hasOffset } from '../byte';
import { ByteBar } from '../byte-bar';
import { ByteGrid, type Position } from '../byte-grid';
import { usePanel } from '../panel-context';
import { classes, count, Legend } from '../parts';
import { useIsWide } from '../shape';

const ROLE_NAMES: Record<ByteRole, string> = {
  code: 'code',
  data: 'data',
  unknown: 'code or data',
  parameters: 'parameter block',
  padding: 'padding',
  partitions: 'partition table',
  signature: 'signature',
};

export function SectorTab({ model }: { model: SectorModel }) {
  const { send } = usePanel();
  const [selected, setSelected] = useState<Position>();
  const spanAt = useMemo(
    () => model.spans.flatMap((span) => Array.from({ length: span.length }, () => span)),
    [model.spans],
  );
  const inMemory = (offset: number) => model.resident.some((range) => hasOffset(range, offset));

  const cell = (offset: number): Cell => ({
    value: model.bytes[offset],
    address: inMemory(offset) ? model.origin + offset : undefined,
    className: classes({
      [`role-${spanAt[offset].role}`]: true,
      current: hasOffset(model.instruction, offset),
      cursor: model.cursor.some((range) => hasOffset(range, offset)),
      changed: model.patched.includes(offset),
    }),
  });
  const reveal = ({ offset }: Position) => {
    const { location } = spanAt[offset];
    if (location) send({ kind: 'reveal', location });
  };
  const describe = (offset: number) => {
    const { label, role, location } = spanAt[offset];
    const facts = [label, ROLE_NAMES[role], `offset ${hex(offset)}`].filter((fact) => fact !== undefined);
    return { address: model.origin + offset, value: model.bytes.at(offset), facts, location };
  };

  const marks = (Object.keys(ROLE_NAMES) as ByteRole[])
    .filter((role) => model.spans.some((span) => span.role === role))
    .map((role): [string, string] => [`role-${role}`, ROLE_NAMES[role]]);
  if (model.instruction) marks.push(['current', 'next instruction']);
  if (model.cursor.length > 0) marks.push(['cursor', "cursor's line"]);
  if (model.patched.length > 0) marks.push(['changed', 'changed in memory']);

  return (
    <>
      <Header model={model} select={(offset) => setSelected({ pane: 0, offset })} />
      {model.notice && (
        <div class="banner warning" role="status">
          {model.notice}
        </div>
      )}
      <ByteGrid
        label={`Bytes of ${model.title}`}
        length={SECTOR_SIZE}
        columns={useIsWide() ? 32 : 16}
        fitHeight
        panes={[{ origin: model.origin, cell }]}
        selected={selected}
        onSelect={setSelected}
        onActivate={reveal}
        follow={(model.cursor.at(0) ?? model.instruction)?.offset}
      />
      <Legend marks={marks} />
      <ByteBar
        byte={selected && describe(selected.offset)}
        inMemory={selected && inMemory(selected.offset)}
      />
    </>
  );
}

function Header({ model, select }: { model: SectorModel; select: (offset: number) => void }) {
  const { run } = usePanel();
  const copies = model.resident.length > 0 ? [model.origin, ...model.otherCopies] : [];
  const place = copies.length > 0 ? `at ${copies.map((at) => hex(at)).join(', ')}` : run && 'not in memory';
  return (
    <header>
      <div class="row">
        <h2 class="clip">{model.title}</h2>
        <span class="grow clip muted">{place}</span>
        <SectorPicker model={model} />
      </div>
      <div class="row">
        <div class="usage grow" aria-hidden="true">
          {model.spans.map((span) => (
            <span
              key={span.offset}
              class={`role-${span.role}`}
              title={span.label ?? ROLE_NAMES[span.role]}
              style={{ flexGrow: span.length }}
              onClick={() => select(span.offset)}
            />
          ))}
          {model.instruction && (
            <span class="needle" style={{ left: `${(100 * model.instruction.offset) / SECTOR_SIZE}%` }} />
          )}
        </div>
        {model.free !== undefined && (
          <span class={classes({ free: true, strong: true, bad: model.free < 0 })}>
            {plural(Math.abs(model.free), 'byte')} {model.free < 0 ? 'too many' : 'free'}
          </span>
        )}
      </div>
    </header>
  );
}

function SectorPicker({ model }: { model: SectorModel }) {
  const { view, changeView } = usePanel();
  const [draft, setDraft] = useState<string>();
  const last = (model.diskSectors ?? Infinity) - 1;
  const show = (lba: number | undefined) => {
    setDraft(undefined);
    changeView({ lba });
  };
  const valid = (text: string) => /^\s*(\d+|0x[\da-f]+)?\s*$/i.test(text);
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.key === 'Escape') setDraft(undefined);
    if (event.key === 'Enter' && draft !== undefined && valid(draft)) {
      show(draft.trim() === '' ? undefined : Number(draft));
    }
  };
  return (
    <span class="row tight">
      {view.lba !== undefined && (
        <button title="Show the sector that is running or being edited" onClick={() => show(undefined)}>
          Follow
        </button>
      )}
      <label class="muted" for="lba">
        LBA
      </label>
      <input
        id="lba"
        class="mono"
        size={6}
        placeholder="any"
        title={model.diskSectors ? `A sector of the disk, 0 to ${count(last)}` : 'A sector of the disk'}
        value={draft ?? model.lba ?? ''}
        aria-invalid={draft !== undefined && !valid(draft)}
        onInput={(event) => setDraft(event.currentTarget.value)}
        onBlur={() => setDraft(undefined)}
        onKeyDown={onKeyDown}
      />
      <button
        class="quiet"
        aria-label="Previous sector"
        disabled={!model.lba}
        onClick={() => show((model.lba ?? 1) - 1)}
      >
        ‹
      </button>
      <button
        class="quiet"
        aria-label="Next sector"
        disabled={model.lba === last}
        onClick={() => show((model.lba ?? -1) + 1)}
      >
        ›
      </button>
    </span>
  );
}
