import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { CP437 } from '../../../../emulator/devices/cp437';
import type { ScreenContents } from '../../../../emulator/types';
import { byteMenu } from '../byte';
import { usePanel } from '../panel-context';

type Screen<Kind> = Extract<ScreenContents, { kind: Kind }>;

/** Which of `columns` by `rows` cells a click is in, counted row by row. */
function cellAt(event: MouseEvent, columns: number, rows: number): number {
  const box = (event.currentTarget as HTMLElement).getBoundingClientRect();
  const along = (position: number, size: number, cells: number) =>
    Math.max(0, Math.min(cells - 1, Math.floor((position / size) * cells)));
  return (
    along(event.clientY - box.top, box.height, rows) * columns +
    along(event.clientX - box.left, box.width, columns)
  );
}

/** Splits a row where its colours change. Glyphs past ASCII stand alone: a fallback font may be wider. */
function runsOf({ cells, columns }: Screen<'text'>, row: number) {
  const runs: { attribute: number; text: string; ascii: boolean }[] = [];
  for (let at = 2 * row * columns; at < 2 * (row + 1) * columns; at += 2) {
    const [glyph, attribute] = [cells[at] === 0 ? ' ' : CP437[cells[at]], cells[at + 1]];
    const ascii = glyph < '\x7f';
    const last = runs.at(-1);
    if (ascii && last?.ascii && last.attribute === attribute) last.text += glyph;
    else runs.push({ attribute, text: glyph, ascii });
  }
  return runs;
}

interface TextDisplayProps {
  screen: Screen<'text'>;
  address: number;
  pick: (offset: number) => void;
}

export function TextDisplay({ screen, address, pick }: TextDisplayProps) {
  const { columns, rows, cursor, palette, blink } = screen;
  const picked = ((usePanel().view.selectedAddress ?? -2) - address) / 2;
  const probe = useRef<HTMLSpanElement>(null);
  // The font is the user's, so the size that fits a row to the panel depends on its proportions.
  const [glyphRatio, setGlyphRatio] = useState(0.6);
  useLayoutEffect(() => setGlyphRatio((probe.current?.getBoundingClientRect().width || 60) / 100), []);

  const colour = (index: number) => `rgb(${palette.slice(3 * index, 3 * index + 3).join(' ')})`;
  const place = (column: number, row: number) => ({ left: `${column}ch`, top: `${(100 * row) / rows}%` });
  const onMouseDown = (event: MouseEvent) => {
    const offset = 2 * cellAt(event, columns, rows);
    (event.currentTarget as HTMLElement).dataset.vscodeContext = byteMenu(address + offset);
    pick(offset);
  };
  return (
    <div
      class="text-display"
      style={{ fontSize: `${100 / columns / glyphRatio}cqw`, '--rows': rows }}
      onMouseDown={onMouseDown}
    >
      <span ref={probe} class="probe" />
      {Array.from({ length: rows }, (_, row) => (
        <div key={row} class="text-row">
          {runsOf(screen, row).map(({ attribute, text }, index) => (
            <span
              key={index}
              class={blink && attribute & 0x80 ? 'blinking' : undefined}
              style={{
                width: `${text.length}ch`,
                color: colour(attribute & 0x0f),
                background: colour((attribute >> 4) & (blink ? 7 : 15)),
              }}
            >
              {text}
            </span>
          ))}
        </div>
      ))}
      {cursor && <span class="text-cursor" style={place(cursor.column, cursor.row)} />}
      {picked >= 0 && picked < columns * rows && (
        <span class="text-pick" style={place(picked % columns, Math.floor(picked / columns))} />
      )}
    </div>
  );
}

export function GraphicsDisplay({
  screen,
  pick,
}: {
  screen: Screen<'graphics'>;
  pick: (offset: number) => void;
}) {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height, pixels, palette } = screen;
  useLayoutEffect(() => {
    const image = new ImageData(width, height);
    image.data.fill(0xff);
    for (let at = 0; at < width * height; at++) {
      for (let part = 0; part < 3; part++) image.data[4 * at + part] = palette[3 * pixels[at] + part];
    }
    canvas.current?.getContext('2d')?.putImageData(image, 0, 0);
  }, [screen]);
  return (
    <canvas
      ref={canvas}
      width={width}
      height={height}
      onMouseDown={(event) => pick(cellAt(event, width, height))}
    />
  );
}
