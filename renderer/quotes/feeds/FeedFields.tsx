import { type ReactElement, useId } from 'react';
import type { FeedList } from '../../../common/quotes/feeds.ts';
import { COINBASE, PLAIN_MAPPING } from '../../../common/quotes/socket-mapping.ts';
import { useApp } from '../../app/state.ts';
import { Checkbox, Field, Select } from '../../ui/fields.tsx';
import type { Draft } from './draft.ts';
import { feedOptions, sameFeed, sourceOf } from './feed-list.ts';
import { mappingText } from './mapping-text.ts';

export interface FieldsProps {
  draft: Draft;
  list: FeedList;
  /** The name that the feed is saved under, if it is. */
  saved: string | null;
  invalid: keyof Draft | undefined;
  change(part: Partial<Draft>): void;
}

type TextKey = { [Key in keyof Draft]: string extends Draft[Key] ? Key : never }[keyof Draft];

const WEEKEND = [
  ['always', 'As on weekdays'],
  ['once', 'Read once'],
  ['never', 'Do not read'],
] as const;

export function bound({ draft, invalid, change }: FieldsProps, key: TextKey) {
  return {
    value: draft[key],
    spellCheck: false,
    'aria-invalid': invalid === key,
    onChange: (text: string) => change({ [key]: text }),
  };
}

function SocketFields(props: FieldsProps): ReactElement {
  const { draft, change } = props;
  const id = useId();
  const { onChange, ...mapping } = bound(props, 'mapping');
  const fillCoinbase = (): void =>
    change({ name: draft.name || 'Coinbase', websocket: COINBASE.url, mapping: mappingText(COINBASE.mapping) });
  return (
    <>
      <Field label="URL" placeholder="wss://host/path" {...bound(props, 'websocket')} />
      <div className="field">
        <div className="field-head">
          <label htmlFor={id} className="spacer">
            Mapping (JSON)
          </label>
          Start from
          <button type="button" className="button small" onClick={fillCoinbase}>
            Coinbase
          </button>
          <button type="button" className="button small" onClick={() => onChange(mappingText(PLAIN_MAPPING))}>
            Plain JSON
          </button>
        </div>
        <textarea id={id} className="input mapping" {...mapping} onChange={({ target }) => onChange(target.value)} />
      </div>
      <p className="muted">
        <code>subscribe</code> is sent with <code>"$symbols"</code> filled in. <code>symbol</code> and{' '}
        <code>fields</code> are paths into each message, such as <code>data.0.price</code>.
      </p>
    </>
  );
}

function IqFields(props: FieldsProps): ReactElement {
  return (
    <>
      <Field label="URL" {...bound(props, 'iqfeed')} />
      <p className="muted">
        IQConnect must be running there, and logged in. For other ports, write{' '}
        <code>iqfeed://host:5009?lookup=9100&amp;depth=9200&amp;admin=9300</code>.
      </p>
    </>
  );
}

function RedisFields(props: FieldsProps): ReactElement {
  const { draft, saved, change } = props;
  const canRemember = useApp((state) => state.host?.canRememberSecrets);
  return (
    <>
      <Field label="URL" placeholder="redis://host:6379" {...bound(props, 'redis')} />
      <Field
        label="Password"
        type="password"
        placeholder={saved ? 'Unchanged' : 'None'}
        {...bound(props, 'password')}
      />
      {saved && (
        <Checkbox
          label="Forget the stored password"
          checked={draft.forgetsPassword}
          onChange={(forgetsPassword) => change({ forgetsPassword })}
        />
      )}
      <p className="muted">
        Values that formulas PUT to this feed reach everyone who reads it.
        {saved && ' After changing the name or the URL, enter the password again.'}
        {!canRemember && ' With no keychain here, the password lasts until dbedit closes.'}
      </p>
    </>
  );
}

function DatabaseFields(props: FieldsProps): ReactElement {
  const { draft, change } = props;
  const profiles = useApp((state) => state.saved);
  const isKnown = profiles.some(({ id }) => id === draft.connection);
  const prompt = profiles.length > 0 ? 'Choose…' : 'No connection is saved yet';
  const choose = (connection: string): void =>
    change({ connection, name: draft.name || (profiles.find(({ id }) => id === connection)?.name ?? '') });
  return (
    <>
      <Select
        label="Connection"
        value={isKnown ? draft.connection : ''}
        options={[['', prompt], ...profiles.map(({ id, name }) => [id, name] as const)]}
        onChange={choose}
      />
      <div className="field-row">
        <Field label="Refresh every (seconds)" inputMode="decimal" {...bound(props, 'refreshSeconds')} />
        <Field label="Default schema" placeholder="The connection’s own" {...bound(props, 'defaultSchema')} />
      </div>
      <Checkbox
        label="Refresh only during certain hours"
        checked={draft.hasHours}
        onChange={(hasHours) => change({ hasHours })}
      />
      {draft.hasHours && (
        <>
          <div className="field-row">
            <Field label="Data starts" {...bound(props, 'dataStart')} />
            <Field label="Data ends" {...bound(props, 'dataEnd')} />
            <Field label="Last read of the day by" {...bound(props, 'loadEnd')} />
          </div>
          <div className="field-row">
            <Select
              label="Saturday"
              value={draft.saturday}
              options={WEEKEND}
              onChange={(saturday) => change({ saturday })}
            />
            <Select label="Sunday" value={draft.sunday} options={WEEKEND} onChange={(sunday) => change({ sunday })} />
          </div>
          <p className="muted">A time with no offset is this computer’s.</p>
        </>
      )}
    </>
  );
}

function AliasFields({ draft, list, saved, change }: FieldsProps): ReactElement {
  const { name, target } = draft;
  const options = feedOptions(list, (feed) => !sameFeed(feed.name, saved));
  // A saved connection is a feed by its name alone, without being listed.
  const listed = options.find(([option]) => sameFeed(option, target))?.[0];
  if (target && !listed) options.push([target, target]);
  return (
    <>
      <Select
        label="Stands for"
        value={listed ?? target}
        options={[['', 'Choose…'], ...options]}
        onChange={(chosen) => change({ target: chosen })}
      />
      <p className="muted">
        Formulas that name {name.trim() || 'this feed'} get {target ? `the values of ${target}` : 'that feed’s values'}
        {sourceOf(list, target)?.kind === 'sim' ? ', which are made up and not market data.' : '.'}
      </p>
    </>
  );
}

function SimFields(props: FieldsProps): ReactElement {
  return (
    <>
      <div className="field-row">
        <Field label="Seed" placeholder="As SIM" {...bound(props, 'seed')} />
        <Field label="Ticks a second, over all symbols" placeholder="As SIM" {...bound(props, 'ticksPerSecond')} />
      </div>
      <p className="muted">Its quotes are made up, and are labelled as simulated wherever they show.</p>
    </>
  );
}

export const KIND_FIELDS: Record<Draft['kind'], (props: FieldsProps) => ReactElement> = {
  websocket: SocketFields,
  iqfeed: IqFields,
  redis: RedisFields,
  database: DatabaseFields,
  alias: AliasFields,
  sim: SimFields,
};
