import { byteSize } from '../../../../adapter/common/byte-size';
import { hex, hexDigits } from '../../../../adapter/common/format';
import type { MemoryModel, MemoryRegion, Pointer } from '../../../../adapter/views/models';
import { hasAddress } from '../byte';
import { useScrollTo } from '../parts';

interface MemoryMapProps {
  model: MemoryModel;
  open: (address: number) => void;
}

const MEGABYTE = 0x100000;
/** Boot code lives in the first 64 KiB, which therefore gets most of the overview's width. */
const LOW_END = 0x10000;
const LOW_PERCENT = 78;
const TICKS = [0, 0x4000, 0x8000, 0xc000, LOW_END];

const percentAt = (address: number) =>
  address <= LOW_END
    ? (LOW_PERCENT * address) / LOW_END
    : LOW_PERCENT + ((100 - LOW_PERCENT) * (Math.min(address, MEGABYTE) - LOW_END)) / (MEGABYTE - LOW_END);

const isIn = (region: MemoryRegion, { name, address }: Pointer) =>
  name === 'SS:SP' ? region.kind === 'stack' : region.kind !== 'stack' && hasAddress(region, address);

/** The first megabyte to scale, and then a row for each region, however small it is. */
export function MemoryMap({ model, open }: MemoryMapProps) {
  const running = model.regions.find((region) => isIn(region, model.pointers[0]));
  const newest = model.regions.reduce((a, b) => ((b.steps ?? -1) > (a.steps ?? -1) ? b : a));
  // Both if there is room; else the second wins.
  const moved = `${newest.address} ${running?.address}`;
  const rows = new Map([
    [newest, useScrollTo<HTMLLIElement>(moved)],
    [running, useScrollTo<HTMLLIElement>(moved)],
  ]);

  const drawRegion = (region: MemoryRegion) => {
    const { address, length, kind, name, origin } = region;
    const structures = model.structures.filter((structure) => hasAddress(region, structure.address));
    return (
      <li key={`${kind} ${address}`} ref={rows.get(region)} class={`region ${kind}`}>
        <div class="row">
          <button
            class="item"
            title={length > 0 ? `${hex(address)} to ${hex(address + length - 1)}` : hex(address)}
            onClick={() => open(address)}
          >
            <span class="start mono">{hexDigits(address, 5)}</span>
            <span class="grow clip" title={[name, origin].join(' ')}>
              <span class="name">{name}</span> <span class="muted">{origin}</span>
            </span>
            {model.pointers
              .filter((pointer) => isIn(region, pointer))
              .map((pointer) => (
                <span key={pointer.name} class="badge">
                  ◀ {pointer.name}
                </span>
              ))}
            <span class="size muted">{length > 0 ? byteSize(length) : 'empty'}</span>
          </button>
        </div>
        {structures.length > 0 && (
          <div class="contents">
            {structures.map((structure) => (
              <button
                key={structure.address}
                class="link clip"
                title={`At ${hex(structure.address)}`}
                onClick={() => open(structure.address)}
              >
                {structure.name}
                {structure.summary && <span class="muted">: {structure.summary}</span>}
              </button>
            ))}
          </div>
        )}
      </li>
    );
  };
  return (
    <>
      <Overview model={model} open={open} />
      <div class="scroll map">
        <ol class="regions" aria-label="Memory map">
          {model.regions.map(drawRegion)}
        </ol>
      </div>
    </>
  );
}

function Overview({ model, open }: MemoryMapProps) {
  const left = (address: number) => `${percentAt(address)}%`;
  const code = model.pointers[0].address;
  return (
    <div class="overview" aria-hidden="true">
      <div class="strip">
        {model.regions
          .filter(({ kind, address }) => kind !== 'free' && address < MEGABYTE)
          .map(({ kind, address, length, name }) => (
            <span
              key={`${kind} ${address}`}
              class={kind}
              title={`${name} at ${hex(address)}`}
              style={{ left: left(address), width: `${percentAt(address + length) - percentAt(address)}%` }}
              onClick={() => open(address)}
            />
          ))}
        {code !== undefined && <span class="needle" title="CS:IP" style={{ left: left(code) }} />}
      </div>
      {TICKS.map((address) => (
        <span key={address} class="tick mono" style={{ left: left(address) }}>
          {hexDigits(address)}
        </span>
      ))}
      <span class="tick last">1 MiB</span>
    </div>
  );
}
