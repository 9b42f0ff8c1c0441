import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { hex } from '../../../../adapter/common/format';
import type { ScreenModel } from '../../../../adapter/views/models';
import { ByteBar } from '../byte-bar';
import { usePanel } from '../panel-context';
import { GraphicsDisplay, TextDisplay } from './displays';
import { GuestKeyboard } from './guest-keyboard';

export function ScreenTab({ model }: { model: ScreenModel }) {
  const { run, selected, changeView } = usePanel();
  const { contents } = model;
  const stopped = run?.state === 'stopped';
  const keyHandlers = useGuestKeyboard(stopped);
  const pick = (offset: number) => {
    if (stopped) changeView({ selectedAddress: model.address + offset });
  };
  const mode =
    contents.kind === 'text'
      ? `Text, ${contents.columns} × ${contents.rows}`
      : contents.kind === 'graphics'
        ? `Graphics, ${contents.width} × ${contents.height}`
        : `Video mode ${hex(contents.mode, 2)}`;
  return (
    <>
      <header class="row">
        <h2 class="grow">{mode}</h2>
        <span role="status" class={run?.state === 'key-wait' ? 'badge' : 'muted'}>
          {run?.state === 'key-wait' ? 'Waiting for a key' : stopped ? 'Stopped' : 'Running'}
        </span>
      </header>
      <div class="scroll">
        <div
          class="monitor"
          role="application"
          aria-label="The machine's screen. Keys go to the program; Shift+Tab leaves."
          tabIndex={0}
          {...keyHandlers}
        >
          {contents.kind === 'text' && <TextDisplay screen={contents} address={model.address} pick={pick} />}
          {contents.kind === 'graphics' && <GraphicsDisplay screen={contents} pick={pick} />}
          {contents.kind === 'unsupported' && <p>Only the text modes and mode 0x13 can be shown.</p>}
        </div>
        <p class="typing muted">
          <span class="when-blurred">Click the screen to type into it.</span>
          <span class="when-focused">
            Keys go to the program{stopped && ' when it runs on'}. Shift+Tab leaves.
          </span>
        </p>
        <Output title="Serial port (COM1)" text={model.serial} />
        {model.debugPort && <Output title="Debug port (0xe9)" text={model.debugPort} />}
      </div>
      <ByteBar byte={stopped ? selected : undefined} />
    </>
  );
}

function useGuestKeyboard(stopped: boolean) {
  const { send } = usePanel();
  const keyboard = useMemo(
    () => new GuestKeyboard((move) => send({ kind: 'key', move }), navigator.userAgent.includes('Macintosh')),
    [],
  );
  // An element that is taken off the page gets no blur event.
  useEffect(() => () => keyboard.releaseAll(), []);
  const keep = (event: KeyboardEvent) => {
    event.preventDefault();
    // Else the editor would act on it too.
    event.stopPropagation();
  };
  return {
    onKeyDown: (event: KeyboardEvent) => void (keyboard.keyDown(event, stopped) && keep(event)),
    onKeyUp: (event: KeyboardEvent) => void (keyboard.keyUp(event, stopped) && keep(event)),
    onBlur: () => keyboard.releaseAll(),
  };
}

function Output({ title, text }: { title: string; text: string }) {
  const element = useRef<HTMLPreElement>(null);
  useLayoutEffect(() => element.current?.scrollTo(0, element.current.scrollHeight), [text]);
  return (
    <section>
      <h3>{title}</h3>
      <pre
        ref={element}
        class={text ? 'output' : 'output muted'}
        tabIndex={text ? 0 : undefined}
        aria-label={title}
      >
        {text || 'Nothing has been sent.'}
      </pre>
    </section>
  );
}
