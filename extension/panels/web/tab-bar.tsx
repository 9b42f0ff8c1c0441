import { TAB_TITLES, type Tab } from '../protocol';
import { useIsWide } from './shape';

const TABS = Object.keys(TAB_TITLES) as Tab[];

export function TabBar({ current, onChange }: { current: Tab; onChange: (tab: Tab) => void }) {
  const onKeyDown = (event: KeyboardEvent) => {
    const index = TABS.indexOf(current);
    const moves: Record<string, number> = {
      ArrowLeft: index - 1,
      ArrowUp: index - 1,
      ArrowRight: index + 1,
      ArrowDown: index + 1,
      Home: 0,
      End: -1,
    };
    if (!(event.key in moves)) return;
    event.preventDefault();
    const tab = TABS[(moves[event.key] + TABS.length) % TABS.length];
    onChange(tab);
    document.getElementById(`tab-${tab}`)?.focus();
  };
  return (
    <div
      class="tabs"
      role="tablist"
      aria-label="Bootscope panels"
      aria-orientation={useIsWide() ? 'vertical' : 'horizontal'}
      onKeyDown={onKeyDown}
    >
      {TABS.map((tab) => (
        <button
          key={tab}
          id={`tab-${tab}`}
          role="tab"
          aria-controls="panel"
          aria-selected={tab === current}
          tabIndex={tab === current ? 0 : -1}
          onClick={() => onChange(tab)}
        >
          {TAB_TITLES[tab]}
        </button>
      ))}
    </div>
  );
}
