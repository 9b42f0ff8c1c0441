import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { hexDigits } from '../../../adapter/common/format';
import type { OffsetRange } from '../../../adapter/views/models';
import { Byte, type Cell, forwardMenuKey, moveByKey } from './byte';

const ROW_HEIGHTS = { usual: 16, least: 12 };
/** Rows are drawn and fetched in pages of this many, with one page to spare on each side. */
const PAGE_ROWS = 32;

export interface Pane {
  /** The number beside the first row. */
  origin: number;
  cell: (offset: number) => Cell;
}

export interface Position {
  pane: number;
  offset: number;
}

interface ByteGridProps {
  label: string;
  length: number;
  /** Bytes in a row of each pane. */
  columns: number;
  /** Rows get lower, as far as stays readable, so that all are in view. */
  fitHeight?: boolean;
  /** A single pane also shows its bytes as characters. */
  panes: Pane[];
  selected?: Position;
  onSelect: (position: Position) => void;
  onActivate?: (position: Position) => void;
  onKey?: (event: KeyboardEvent) => void;
  /** Told which bytes are needed. */
  onWindow?: (window: OffsetRange) => void;
  /** Kept in view as it moves. */
  follow?: number;
  /** Scrolled to the top each time that it is a new object. */
  jump?: { offset: number };
}

const printable = (value?: number) =>
  value === undefined ? ' ' : value >= 0x20 && value < 0x7f ? String.fromCharCode(value) : '·';

/** Rows of bytes that scroll, of which only those near the view are drawn. */
export function ByteGrid(props: ByteGridProps) {
  const { length, columns, panes, selected, onSelect, onActivate } = props;
  const rowCount = Math.ceil(length / columns);
  const scroller = useRef<HTMLDivElement>(null);
  const [first, setFirst] = useState(0);
  const [end, setEnd] = useState(2 * PAGE_ROWS);
  const [height, setHeight] = useState(Infinity);
  const fittingHeight = Math.max(ROW_HEIGHTS.least, Math.floor(height / rowCount));
  const rowHeight = Math.min(ROW_HEIGHTS.usual, props.fitHeight ? fittingHeight : Infinity);

  const measure = () => {
    if (!scroller.current) return;
    const { scrollTop, clientHeight } = scroller.current;
    setHeight(clientHeight);
    const page = rowHeight * PAGE_ROWS;
    setFirst(Math.max(0, Math.round(scrollTop / page) - 1) * PAGE_ROWS);
    setEnd((Math.round((scrollTop + clientHeight) / page) + 1) * PAGE_ROWS);
  };
  const reveal = (offset: number | undefined, margin: number) => {
    const element = scroller.current;
    if (!element || offset === undefined) return;
    const top = Math.floor(offset / columns) * rowHeight;
    const lowest = top + rowHeight + margin - element.clientHeight;
    element.scrollTop = Math.min(Math.max(element.scrollTop, lowest), top - margin);
  };

  useLayoutEffect(() => {
    const observer = new ResizeObserver(measure);
    if (scroller.current) observer.observe(scroller.current);
    return () => observer.disconnect();
  }, []);
  useLayoutEffect(() => reveal(props.follow, 2 * rowHeight), [props.follow, height]);
  useLayoutEffect(() => {
    if (!scroller.current || !props.jump) return;
    scroller.current.scrollTop = Math.floor(props.jump.offset / columns) * rowHeight;
    measure();
  }, [props.jump]);
  useLayoutEffect(() => reveal(selected?.offset, 0), [selected?.offset]);
  useEffect(
    () => props.onWindow?.({ offset: first * columns, length: (end - first) * columns }),
    [first, end, panes[0].origin],
  );

  const onKeyDown = (event: KeyboardEvent) => {
    const from = selected ?? { pane: 0, offset: props.follow ?? first * columns };
    // Side by side, the panes act as one wide row.
    const width = columns * panes.length;
    const index = Math.floor(from.offset / columns) * width + from.pane * columns + (from.offset % columns);
    const moved = moveByKey(event, index, width, rowCount * width);
    if (moved !== undefined) {
      const offset = Math.min(Math.floor(moved / width) * columns + (moved % columns), length - 1);
      onSelect(selected ? { pane: Math.floor((moved % width) / columns), offset } : from);
    } else if (event.key === 'Enter' && selected) {
      onActivate?.(selected);
    } else {
      props.onKey?.(event);
    }
  };

  const digits = Math.max(
    4,
    ...panes.map(({ origin }) => hexDigits(origin + Math.min(length, end * columns) - 1).length),
  );
  const drawPane = ({ origin, cell }: Pane, pane: number, start: number) => {
    const cells = Array.from({ length: Math.min(columns, length - start) }, (_, i) => cell(start + i));
    const isSelected = (i: number) => selected?.pane === pane && selected.offset === start + i;
    return (
      <>
        <span class="address" role="rowheader">
          {hexDigits(origin + start, digits)}
        </span>
        <span class="hex">
          {cells.map((item, i) => (
            <Byte
              key={i}
              id={`byte-${pane}-${start + i}`}
              cell={item}
              selected={isSelected(i)}
              onSelect={() => onSelect({ pane, offset: start + i })}
              onActivate={() => onActivate?.({ pane, offset: start + i })}
            />
          ))}
        </span>
        {panes.length === 1 && (
          <span class="characters" aria-hidden="true">
            {cells.map((item, i) => (
              <span
                key={i}
                class={`${item.className ?? ''}${isSelected(i) ? ' selected' : ''}`}
                onMouseDown={() => onSelect({ pane, offset: start + i })}
                onClick={() => onActivate?.({ pane, offset: start + i })}
              >
                {printable(item.value)}
              </span>
            ))}
          </span>
        )}
      </>
    );
  };

  const rows = [];
  for (let row = first; row < Math.min(end, rowCount); row++) {
    rows.push(
      <div
        key={row}
        class="byte-row"
        role="row"
        aria-rowindex={row + 1}
        style={{ top: `${row * rowHeight}px` }}
      >
        {panes.map((pane, index) => drawPane(pane, index, row * columns))}
      </div>,
    );
  }
  return (
    <div
      ref={scroller}
      class={`byte-grid panes-${panes.length} columns-${columns}`}
      role="grid"
      aria-label={props.label}
      aria-rowcount={rowCount}
      aria-activedescendant={selected && `byte-${selected.pane}-${selected.offset}`}
      tabIndex={0}
      style={{ '--row-height': `${rowHeight}px`, '--digits': digits }}
      onScroll={measure}
      onKeyDown={onKeyDown}
      onContextMenu={forwardMenuKey}
    >
      <div class="byte-rows" role="rowgroup" style={{ height: `${rowCount * rowHeight}px` }}>
        {rows}
      </div>
    </div>
  );
}
