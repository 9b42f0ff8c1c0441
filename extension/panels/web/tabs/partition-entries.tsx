import { useState } from 'preact/hooks';
import { hex } from '../../../../adapter/common/format';
import { ENTRY_FIELDS, PARTITION_TYPES, partitionTypeName } from '../../../../adapter/disk/partition-fields';
import { PARTITION_ENTRY_SIZE } from '../../../../adapter/disk/partition-table';
import type { EntryField, PartitionRow, ScanDetails } from '../../../../adapter/views/models';
import type { EntryEdit } from '../../protocol';
import { Byte, forwardMenuKey, moveByKey } from '../byte';
import { usePanel } from '../panel-context';
import { classes, count } from '../parts';

const HEADINGS: Record<EntryField, string> = {
  flag: 'Active',
  first: 'First CHS',
  type: 'Type',
  last: 'Last CHS',
  start: 'Start LBA',
  size: 'Sectors',
};

interface EntriesProps {
  scan: ScanDetails;
  entries: EntryEdit[];
  onEdit: (index: number, entry: EntryEdit) => void;
}

/** The four entries: each field's raw bytes, with what they mean beneath. */
export function PartitionEntries({ scan, entries, onEdit }: EntriesProps) {
  const { changeView } = usePanel();
  const [selected, setSelected] = useState<number>();
  const addressOf = (offset: number) => (scan.inMemory ? scan.address + offset : undefined);
  const select = (offset: number) => {
    setSelected(offset);
    changeView({ selectedAddress: addressOf(offset) });
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (event.target !== event.currentTarget) return;
    const moved = moveByKey(event, selected ?? 0, PARTITION_ENTRY_SIZE, 4 * PARTITION_ENTRY_SIZE);
    if (moved !== undefined) select(selected === undefined ? 0 : moved);
  };

  const drawEntry = (row: PartitionRow, index: number) => {
    const reading = scan.reading?.entry === row.number ? scan.reading : undefined;
    const chosen = scan.outcome.kind === 'chosen' && scan.outcome.entry === row.number;
    const entry = entries[index];
    const meanings = {
      flag: (
        <input
          type="checkbox"
          aria-label={`Entry ${row.number} is active`}
          checked={entry.active}
          disabled={!scan.editable}
          onChange={(event) => onEdit(index, { ...entry, active: event.currentTarget.checked })}
        />
      ),
      type: scan.editable ? (
        <TypePicker
          number={row.number}
          type={entry.type}
          onPick={(type) => onEdit(index, { ...entry, type })}
        />
      ) : (
        row.typeName
      ),
      first: row.first,
      last: row.last,
      start: count(row.start),
      size: `${count(row.sectors)} · ${row.size}`,
    };
    return (
      <div
        key={row.number}
        role="row"
        class={classes({ entry: true, reading, chosen, unused: row.type === 0 && entry.type === 0 })}
      >
        <div role="rowheader" class="number">
          <span>{row.number}</span>
          {(chosen || reading) && (
            <span
              class={`icon ${chosen ? 'chosen' : 'scanning'}`}
              role="img"
              aria-label={chosen ? 'chosen' : 'being read'}
            >
              {chosen ? '✓' : '▶'}
            </span>
          )}
        </div>
        {ENTRY_FIELDS.map(({ field, offset, length }) => (
          <div key={field} class={`field ${field}`}>
            <span class="hex">
              {row.bytes.slice(offset, offset + length).map((value, i) => {
                const at = index * PARTITION_ENTRY_SIZE + offset + i;
                const className =
                  reading?.field !== field ? '' : reading.when === 'next' ? 'current' : 'cursor';
                return (
                  <Byte
                    key={i}
                    id={`entry-byte-${at}`}
                    cell={{ value, address: addressOf(at), className }}
                    selected={selected === at}
                    onSelect={() => select(at)}
                  />
                );
              })}
            </span>
            <span class="meaning">{meanings[field]}</span>
          </div>
        ))}
      </div>
    );
  };

  return (
    <div
      class="entries"
      role="grid"
      aria-label="Partition table"
      aria-activedescendant={selected === undefined ? undefined : `entry-byte-${selected}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onContextMenu={forwardMenuKey}
    >
      <div role="row" class="entry headings">
        <span />
        {ENTRY_FIELDS.map(({ field }) => (
          <span key={field} role="columnheader" class={field}>
            {HEADINGS[field]}
          </span>
        ))}
      </div>
      {scan.rows.map(drawEntry)}
    </div>
  );
}

const ALL_TYPES = Array.from({ length: 256 }, (_, type) => type);

function TypePicker({
  number,
  type,
  onPick,
}: {
  number: number;
  type: number;
  onPick: (type: number) => void;
}) {
  const options = (known: boolean) =>
    ALL_TYPES.filter((value) => PARTITION_TYPES.has(value) === known).map((value) => (
      <option key={value} value={value}>
        {known ? `${partitionTypeName(value)} (${hex(value, 2)})` : hex(value, 2)}
      </option>
    ));
  // The list has room for the number too; the closed control shows the name alone.
  return (
    <span class="picker">
      <span class="clip" aria-hidden="true">
        {partitionTypeName(type)}
      </span>
      <select
        aria-label={`Type of entry ${number}`}
        value={type}
        onChange={(event) => onPick(Number(event.currentTarget.value))}
      >
        <optgroup label="Known types">{options(true)}</optgroup>
        <optgroup label="Other types">{options(false)}</optgroup>
      </select>
    </span>
  );
}
