import type { TimelineEvent, TimelineModel } from '../../../../adapter/views/models';
import { usePanel } from '../panel-context';
import { count, SourceLink, useScrollTo } from '../parts';

/** Outlines on a 16 by 16 grid. */
const ICONS: Record<TimelineEvent['kind'], string> = {
  power: 'M8 2v6M4.7 4.2a5 5 0 1 0 6.6 0',
  load: 'M8 2v8M5 7l3 3 3-3M3 13h10',
  write: 'M8 10V2M5 5l3-3 3 3M3 13h10',
  copy: 'M6 6h7v7H6zM3 10V3h7',
  scan: 'M7 3a4 4 0 1 0 0 8 4 4 0 0 0 0-8M10 10l3.5 3.5',
  a20: 'M3.5 8h9v5.5h-9zM5.5 8V5a2.5 2.5 0 0 1 5 0',
  jump: 'M3 13V9a3 3 0 0 1 3-3h7M10 3l3 3-3 3',
  mode: 'M3 5h10M10.5 2.5 13 5l-2.5 2.5M13 11H3M5.5 8.5 3 11l2.5 2.5',
  print: 'M3 4l4 4-4 4M8.5 12H13',
  failure: 'M4 4l8 8M12 4l-8 8',
  fault: 'M9 2 4.5 9H8l-1 5 4.5-7H8z',
};

export function TimelineTab({ model }: { model: TimelineModel }) {
  const now = useScrollTo<HTMLLIElement>(model.events.length);
  return (
    <ol class="scroll list timeline" aria-label="The boot so far">
      {model.events.map((event, index) => (
        <EventRow key={index} event={event} />
      ))}
      <li key="now" ref={now} class="now" aria-current="step">
        <span class="item">
          <span class="marker" aria-hidden="true">
            ▶
          </span>
          <span class="grow">
            <span class="strong">Now</span> <span class="muted">{model.now}</span>
          </span>
          <span class="muted">step {count(model.steps)}</span>
        </span>
      </li>
      {model.ahead.map((event, index) => (
        <EventRow key={model.events.length + index} event={event} ahead />
      ))}
    </ol>
  );
}

function EventRow({ event, ahead }: { event: TimelineEvent; ahead?: boolean }) {
  const { send } = usePanel();
  const { kind, steps, text, detail, location } = event;
  return (
    <li class={`event ${kind}${ahead ? ' ahead' : ''}`}>
      <button
        class="item"
        title={`Go ${ahead ? 'forward' : 'back'} to step ${count(steps)}`}
        onClick={() => send({ kind: 'travel', steps })}
      >
        <span class="marker">
          <svg viewBox="0 0 16 16" aria-hidden="true">
            <path d={ICONS[kind]} />
          </svg>
        </span>
        <span class="grow">
          <span class="text">{text}</span> <span class="muted">{detail}</span>
          {event.function && <span class="muted"> in {event.function}</span>}
        </span>
      </button>
      <SourceLink location={location} />
    </li>
  );
}
