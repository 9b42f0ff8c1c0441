import { useEffect, useMemo, useState } from 'preact/hooks';
import { hex } from '../../../../adapter/common/format';
import type { MemoryModel, Structure } from '../../../../adapter/views/models';
import { type Cell, hasAddress } from '../byte';
import { ByteBar } from '../byte-bar';
import { ByteGrid } from '../byte-grid';
import { usePanel } from '../panel-context';
import { classes, Legend, useScrollTo } from '../parts';
import type { MemoryTarget } from './memory';

const MEGABYTE = 0x100000;
/** A browser cannot scroll through all of memory, so the grid holds a megabyte and the 64 KiB after it. */
const BANK_SIZE = MEGABYTE + 0x10000;

export function MemoryHex({ model, target }: { model: MemoryModel; target: MemoryTarget }) {
  const { view, selected, send, changeView } = usePanel();
  const [firstDigit, setFirstDigit] = useState<string>();
  const origin = target.address < BANK_SIZE ? 0 : target.address - (target.address % MEGABYTE);
  const length = Math.min(BANK_SIZE, model.size - origin);
  const jump = useMemo(() => ({ offset: target.address - origin }), [target]);
  const at = view.selectedAddress;
  const select = (address: number) => {
    setFirstDigit(undefined);
    changeView({ selectedAddress: address });
  };
  useEffect(() => select(target.address), [target]);

  const { window } = model;
  const changed = new Set(window?.changed);
  const structure = model.structures.find((candidate) => hasAddress(candidate, at));
  const field = structure?.fields.find((candidate) => hasAddress(candidate, at));
  const [code, stack] = model.pointers;
  const cell = (offset: number): Cell => {
    const address = origin + offset;
    const value = window?.bytes[address - window.address];
    return {
      value,
      address,
      draft: address === at && firstDigit ? `${firstDigit}_` : undefined,
      className: classes({
        zero: value === 0,
        decoded: model.structures.some((candidate) => hasAddress(candidate, address)),
        related: field && hasAddress(field, address),
        changed: changed.has(address),
        current: address === code.address,
        cursor: address === stack.address,
      }),
    };
  };

  const onKey = (event: KeyboardEvent) => {
    if (event.key === 'Escape') setFirstDigit(undefined);
    if (at === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
    if (!/^[\da-f]$/i.test(event.key)) return;
    if (firstDigit === undefined) return setFirstDigit(event.key.toLowerCase());
    send({ kind: 'write-byte', address: at, value: parseInt(firstDigit + event.key, 16) });
    select(Math.min(at + 1, origin + length - 1));
  };

  return (
    <>
      <ByteGrid
        label="Memory. Type two hex digits to change the selected byte."
        length={length}
        columns={16}
        panes={[{ origin, cell }]}
        selected={at === undefined || at < origin ? undefined : { pane: 0, offset: at - origin }}
        onSelect={({ offset }) => select(origin + offset)}
        onKey={onKey}
        onWindow={({ offset, length }) => changeView({ memoryWindow: { address: origin + offset, length } })}
        jump={jump}
      />
      <div class="row">
        <Legend
          marks={[
            ['changed', 'changed'],
            ['decoded', 'decoded'],
            ['current', 'CS:IP'],
            ['cursor', 'SS:SP'],
          ]}
        />
        <span class="grow clip muted hint">Type hex digits to edit</span>
      </div>
      {structure && <StructureTable structure={structure} at={at} select={select} />}
      <ByteBar byte={selected} hint="Select a byte to see what it is." />
    </>
  );
}

interface StructureTableProps {
  structure: Structure;
  at?: number;
  select: (address: number) => void;
}

function StructureTable({ structure, at, select }: StructureTableProps) {
  const shownRow = useScrollTo<HTMLLIElement>(at);
  return (
    <section class="structure">
      <h3>
        {structure.name} at {hex(structure.address)}
      </h3>
      <ul class="list">
        {structure.fields.map((field) => {
          const shown = hasAddress(field, at);
          return (
            <li key={field.address} ref={shown ? shownRow : undefined} class={classes({ shown })}>
              <button class="item" aria-current={shown} onClick={() => select(field.address)}>
                <span class="offset mono muted">+{hex(field.address - structure.address, 2)}</span>
                <span class="field-name">{field.name}</span>
                <span class="grow clip mono" title={field.value}>
                  {field.value}
                </span>
              </button>
            </li>
          );
        })}
      </ul>
    </section>
  );
}
