import { hexDigits } from '../../../adapter/common/format';
import type { AddressRange, OffsetRange } from '../../../adapter/views/models';
import { usePanel } from './panel-context';

export interface Cell {
  /** Absent where there is no byte. */
  value?: number;
  /** Where memory holds it, if it does. */
  address?: number;
  className?: string;
  /** Shown instead of the value, while it is being typed. */
  draft?: string;
}

export const hasOffset = (range: OffsetRange | undefined, offset: number) =>
  range !== undefined && offset >= range.offset && offset < range.offset + range.length;

export const hasAddress = (range: AddressRange, address: number | undefined) =>
  address !== undefined && address >= range.address && address < range.address + range.length;

/** Makes the editor offer the byte commands in its context menu. */
export function byteMenu(address: number | undefined): string | undefined {
  return address === undefined
    ? undefined
    : JSON.stringify({ webviewSection: 'byte', address, preventDefaultContextMenuItems: true });
}

/** Where a key moves the selection in a grid of bytes. */
export function moveByKey(event: KeyboardEvent, offset: number, columns: number, length: number) {
  const rowStart = offset - (offset % columns);
  const targets: Record<string, number | undefined> = {
    ArrowLeft: offset - 1,
    ArrowRight: offset + 1,
    ArrowUp: offset - columns,
    ArrowDown: offset + columns,
    PageUp: Math.max(offset - 16 * columns, offset % columns),
    PageDown: Math.min(offset + 16 * columns, length - 1),
    Home: event.ctrlKey ? 0 : rowStart,
    End: event.ctrlKey ? length - 1 : Math.min(rowStart + columns, length) - 1,
  };
  const target = targets[event.key];
  if (target === undefined) return undefined;
  event.preventDefault();
  return target >= 0 && target < length ? target : offset;
}

/** The editor reads the menu's context from the event's target, so a key must aim it at the byte. */
export function forwardMenuKey(event: MouseEvent) {
  const grid = event.currentTarget as HTMLElement;
  const selected = grid.querySelector('.byte.selected');
  if (event.target !== grid || !selected) return;
  event.preventDefault();
  event.stopPropagation();
  const { left, bottom } = selected.getBoundingClientRect();
  selected.dispatchEvent(
    new MouseEvent('contextmenu', { bubbles: true, cancelable: true, clientX: left, clientY: bottom }),
  );
}

interface ByteProps {
  id: string;
  cell: Cell;
  selected: boolean;
  onSelect: () => void;
  onActivate?: () => void;
}

export function Byte({ id, cell, selected, onSelect, onActivate }: ByteProps) {
  const watched = usePanel().run?.watches.some((watch) => hasAddress(watch, cell.address));
  return (
    <span
      id={id}
      role="gridcell"
      aria-selected={selected}
      class={`byte ${cell.className ?? ''}${selected ? ' selected' : ''}${watched ? ' watched' : ''}`}
      data-address={cell.address}
      data-vscode-context={byteMenu(cell.address)}
      onMouseDown={onSelect}
      onClick={onActivate}
    >
      {cell.draft ?? (cell.value === undefined ? '··' : hexDigits(cell.value, 2))}
    </span>
  );
}
