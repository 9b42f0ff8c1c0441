import { useLayoutEffect, useRef } from 'preact/hooks';
import { hex } from '../../../../adapter/common/format';
import type { ScreenModel } from '../../../../adapter/views/models';
import { ByteBar } from '../byte-bar';
import { usePanel } from '../panel-context';
import { GraphicsDisplay, TextDisplay } from './displays';
import { guestKey } from './guest-keys';

export function ScreenTab({ model }: { model: ScreenModel }) {
  const { run, selected, send, changeView } = usePanel();
  const { contents } = model;
  const stopped = run?.state === 'stopped';
  const onKeyDown = (event: KeyboardEvent) => {
    const keys = guestKey(event, stopped);
    if (keys === undefined) return;
    event.preventDefault();
    // Else the editor would act on it too.
    event.stopPropagation();
    send({ kind: 'type', keys });
  };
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
          onKeyDown={onKeyDown}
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
