import { useState } from 'preact/hooks';
import type { MemoryModel } from '../../../../adapter/views/models';
import { usePanel } from '../panel-context';
import { MemoryHex } from './memory-hex';
import { MemoryMap } from './memory-map';

/** A request to show an address. Each request is a new object, so the same address can be asked for again. */
export interface MemoryTarget {
  address: number;
}

interface MemoryTabProps {
  model: MemoryModel;
  target?: MemoryTarget;
  setTarget: (target?: MemoryTarget) => void;
}

export function MemoryTab({ model, target, setTarget }: MemoryTabProps) {
  const { send, changeView } = usePanel();
  const [expression, setExpression] = useState('');
  const open = (address: number) => setTarget({ address });
  const close = () => {
    setTarget(undefined);
    changeView({ memoryWindow: undefined, selectedAddress: undefined });
  };
  return (
    <>
      <header>
        <div class="row">
          {target && <button onClick={close}>‹ Map</button>}
          <input
            class="grow mono"
            aria-label="Go to an address or expression"
            placeholder="Go to: 0x7c00, %ds:%si, a label…"
            value={expression}
            onInput={(event) => setExpression(event.currentTarget.value)}
            onKeyDown={({ key }) =>
              key === 'Enter' && expression.trim() && send({ kind: 'go-to', expression })
            }
          />
        </div>
        <div class="row wrap pointers">
          {model.pointers.map(({ name, text, address }) => (
            <span key={name}>
              <span class="muted">{name}</span>{' '}
              <button class="link mono" disabled={address === undefined} onClick={() => open(address ?? 0)}>
                {text}
              </button>
            </span>
          ))}
          <span
            class="a20"
            title={model.a20 ? 'Addresses from 1 MiB up are reachable' : 'Addresses wrap around at 1 MiB'}
          >
            <span class="muted">A20</span>{' '}
            <span class={model.a20 ? 'strong good' : 'strong'}>{model.a20 ? '● on' : '○ off'}</span>
          </span>
        </div>
      </header>
      {target ? <MemoryHex model={model} target={target} /> : <MemoryMap model={model} open={open} />}
    </>
  );
}
