import { useEffect, useLayoutEffect, useRef, useState } from 'preact/hooks';
import type { Guide, HostMessage, Tab, Update, View, WebviewMessage } from '../protocol';
import { EmptyState } from './empty-state';
import { Notes, StopMessage } from './messages';
import { PanelContext, usePanel } from './panel-context';
import { Registers } from './registers';
import { TabBar } from './tab-bar';
import { MemoryTab, type MemoryTarget } from './tabs/memory';
import { PartitionsTab } from './tabs/partitions';
import { RelocationTab } from './tabs/relocation';
import { ScreenTab } from './tabs/screen';
import { SectorTab } from './tabs/sector';
import { TimelineTab } from './tabs/timeline';

export interface SavedState {
  tab: Tab;
}

interface AppProps {
  saved?: SavedState;
  save: (state: SavedState) => void;
  send: (message: WebviewMessage) => void;
}

export function App({ saved, save, send }: AppProps) {
  const [view, setView] = useState<View>({ tab: saved?.tab ?? 'sector' });
  const [update, setUpdate] = useState<Update>();
  const [error, setError] = useState<string>();
  const [target, setTarget] = useState<MemoryTarget>();
  const lastRun = useRef<number | undefined>(undefined);

  const changeView = (change: Partial<View>) => setView((old) => ({ ...old, ...change }));
  const showTab = (tab: Tab) => {
    setError(undefined);
    setView((old) => (old.tab === tab ? old : { ...old, tab, selectedAddress: undefined }));
  };

  // Before the first `view` goes out, since that tells the host that someone is listening.
  useLayoutEffect(() => {
    const receive = ({ data }: MessageEvent<HostMessage>) => {
      if (data.kind === 'error') {
        setError(data.message);
      } else if (data.kind === 'show') {
        showTab(data.tab);
        setTarget(data.address === undefined ? undefined : { address: data.address });
        changeView({ copy: undefined, scan: undefined });
      } else if (data.kind === 'update') {
        const run = data.update.run?.id;
        if (run !== lastRun.current) changeView({ lba: undefined, copy: undefined, scan: undefined });
        lastRun.current = run;
        setUpdate(data.update);
        send({ kind: 'received' });
      }
    };
    window.addEventListener('message', receive);
    return () => window.removeEventListener('message', receive);
  }, []);

  useEffect(() => {
    const observer = new ResizeObserver(() => {
      // The editor loads a page before it gives it a size.
      if (window.innerHeight === 0) return;
      observer.disconnect();
      send({ kind: 'loaded', size: { width: window.innerWidth, height: window.innerHeight } });
    });
    observer.observe(document.body);
  }, []);

  useEffect(() => {
    save({ tab: view.tab });
    send({ kind: 'view', view });
  }, [view]);

  const sendAction = (message: WebviewMessage) => {
    setError(undefined);
    send(message);
  };

  return (
    <PanelContext.Provider
      value={{ run: update?.run, view, selected: update?.selected, send: sendAction, changeView }}
    >
      <TabBar current={view.tab} onChange={showTab} />
      <Notes />
      {update?.registers && <Registers model={update.registers} />}
      {update?.guide && <GuideCard guide={update.guide} />}
      {error && (
        <div class="banner error" role="alert">
          <span class="grow">{error}</span>
          <button class="quiet" aria-label="Dismiss" onClick={() => setError(undefined)}>
            ×
          </button>
        </div>
      )}
      {update?.run?.state === 'key-wait' && view.tab !== 'screen' && (
        <div class="banner key-wait" role="status">
          <span class="grow">The program is waiting for a key.</span>
          <button onClick={() => showTab('screen')}>Show Screen</button>
        </div>
      )}
      {view.tab !== 'screen' && <StopMessage />}
      <div id="panel" role="tabpanel" aria-labelledby={`tab-${view.tab}`} data-tab={view.tab}>
        {update?.tab === view.tab && <Content update={update} target={target} setTarget={setTarget} />}
        {view.tab === 'screen' && <StopMessage />}
      </div>
    </PanelContext.Provider>
  );
}

interface ContentProps {
  update: Update;
  target?: MemoryTarget;
  setTarget: (target?: MemoryTarget) => void;
}

function Content({ update, target, setTarget }: ContentProps) {
  const { sector, relocation, partitions, memory, screen, timeline } = update.models;
  if (sector) return <SectorTab model={sector} />;
  if (relocation?.shown) return <RelocationTab copies={relocation.copies} copy={relocation.shown} />;
  if (partitions?.shown) {
    return <PartitionsTab key={update.run?.id} scans={partitions.scans} scan={partitions.shown} />;
  }
  if (memory) return <MemoryTab model={memory} target={target} setTarget={setTarget} />;
  if (screen) return <ScreenTab model={screen} />;
  if (timeline) return <TimelineTab model={timeline} />;
  return <EmptyState update={update} />;
}

function GuideCard({ guide }: { guide: Guide }) {
  const { send } = usePanel();
  return (
    <aside class="guide" aria-label="Tour">
      <div class="row">
        <h2 class="grow">{guide.title}</h2>
        {guide.previous && <button onClick={() => send({ kind: 'tour', move: 'previous' })}>Back</button>}
        {guide.next && (
          <button class="primary" onClick={() => send({ kind: 'tour', move: 'next' })}>
            Next
          </button>
        )}
        <button
          class="quiet"
          aria-label="Leave the tour"
          onClick={() => send({ kind: 'tour', move: 'leave' })}
        >
          ×
        </button>
      </div>
      <p aria-live="polite">{guide.text}</p>
    </aside>
  );
}
