import type { RegisterRow, RegistersModel } from '../protocol';
import { usePanel } from './panel-context';
import { classes } from './parts';

/** The whole processor at a glance, beside every panel. The Variables view has the meanings, and edits them. */
export function Registers({ model }: { model: RegistersModel }) {
  const { run } = usePanel();
  return (
    <section class={classes({ registers: true, moving: run?.state !== 'stopped' })} aria-label="Registers">
      <Group name="general" rows={model.general} />
      <Group name="segments" rows={model.segments} />
      <Group name="flags" rows={model.flags} />
    </section>
  );
}

function Group({ name, rows }: { name: string; rows: RegisterRow[] }) {
  return (
    <dl class={name}>
      {rows.map(({ name, value, changed, meaning }) => (
        <div key={name} class={classes({ changed, clear: value === '0' })} title={meaning}>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}
