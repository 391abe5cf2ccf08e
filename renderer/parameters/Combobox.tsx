import './parameters.css';
import { CalendarDays, ChevronDown } from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useEffect, useId, useMemo, useReducer, useRef, useState } from 'react';
import { type Column, type Parameter, resultColumn } from '../../common/catalog.ts';
import type { ListItem } from '../../common/lists.ts';
import type { Locale } from '../../common/locale/locale.ts';
import { type Entry, typedEntry } from '../../common/sheet/draft.ts';
import { textOf } from '../../common/sheet/grid.ts';
import { labelsOf } from '../../common/sheet/labels.ts';
import { isDefault, sameInput, type Value } from '../../common/values/value.ts';
import { Calendar } from '../editing/Calendar.tsx';
import { ChoiceList } from '../editing/ChoiceList.tsx';
import { type Choice, Chooser, stepped } from '../editing/choices.ts';
import { besides } from '../editing/EditorAids.tsx';
import { windowOf } from '../ui/windows.ts';

interface ComboboxProps {
  id?: string;
  /** What is being given a value. */
  subject: Pick<Column | Parameter, 'name' | 'label' | 'type' | 'list'>;
  value: Value;
  locale: Locale;
  /** For a dependent list. */
  parent?: Value;
  /** Earlier values, offered where there is no list. */
  history?: string[];
  placeholder?: string;
  required?: boolean;
  disabled?: boolean;
  /** `typed` is false for an item that was picked. */
  onChange(value: Value, typed: boolean): void;
  onEnter?(): void;
}

/** Reads text as a cell of that type and list would, asking the server where the list lives there. */
async function entryFor(column: Column, text: string, locale: Locale): Promise<Entry> {
  const labels = labelsOf(column);
  for (;;) {
    const before = labels?.misses;
    const entry = text.trim() === '' ? { value: null } : typedEntry(column, text, locale);
    if (!labels || labels.misses === before) return entry;
    await labels.fetch();
  }
}

/** A typed field with a searchable list, a calendar, or earlier values under it. */
export function Combobox(props: ComboboxProps): ReactElement {
  const {
    id,
    subject,
    value,
    locale,
    parent = null,
    history = [],
    placeholder,
    required,
    disabled,
    onChange,
    onEnter,
  } = props;
  const listId = useId();
  const field = useRef<HTMLInputElement>(null);
  const [, redraw] = useReducer((count: number) => count + 1, 0);
  const [draft, setDraft] = useState<string | null>(null);
  const [isOpen, setOpen] = useState(false);
  const [moved, setMoved] = useState<number | null>(null);
  const [problem, setProblem] = useState<string | null>(null);
  const { name, label, type, list } = subject;
  const column = useMemo((): Column => ({ ...resultColumn(name, type), list }), [name, type, list]);
  const isDate = !list && (type.kind === 'date' || type.kind === 'datetime');
  const chooser = useMemo(() => {
    const items = history.map((earlier): ListItem => [earlier, textOf(column, earlier, locale)]);
    const offered =
      list ??
      (items.length > 0 && !isDate && !type.members
        ? { items, labelled: false, strict: false, dependsOn: [] }
        : undefined);
    return new Chooser({ type, list: offered }, redraw);
  }, [column, history.join('\0')]);
  const text = draft ?? textOf(column, value, locale);
  useEffect(() => {
    const labels = labelsOf(column);
    if (labels?.isWanting) labels.fetch().then(redraw, () => {});
  }, [column, value]);
  const found = isOpen ? chooser.choices({ text, touched: draft !== null, held: value, parent }) : null;
  const choices = found && moved !== null ? { ...found, current: moved } : found;

  const close = (): void => {
    setOpen(false);
    setMoved(null);
  };
  const accept = (next: Value, typed: boolean): void => {
    close();
    setDraft(null);
    setProblem(null);
    if (!sameInput(next, value)) onChange(next, typed);
  };
  const commit = async (): Promise<boolean> => {
    const entry = draft === null ? { value } : await entryFor(column, draft, locale);
    const fault = entry.problem ?? (entry.value === null && required && draft !== null ? 'is required' : undefined);
    if (fault === undefined) accept(isDefault(entry.value) ? null : entry.value, true);
    else setProblem(`${label} ${fault}.`);
    return fault === undefined;
  };
  const pick = ({ key }: Choice): void => accept(key, false);
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key } = event;
    const current = choices?.items[choices.current];
    if (event.nativeEvent.isComposing) return;
    if (key === 'ArrowDown' || key === 'ArrowUp') {
      if (choices) setMoved(stepped(choices, key === 'ArrowDown' ? 1 : -1).current);
      else setOpen(true);
    } else if (key === 'Escape' && (isOpen || draft !== null)) accept(value, false);
    else if (key === 'Enter' && current) pick(current);
    else if (key === 'Enter') void commit().then((isDone) => isDone && !(list && isOpen) && onEnter?.());
    else {
      if (key === 'Tab' && current) pick(current);
      return;
    }
    event.preventDefault();
  };
  const hasItems = list !== undefined || type.members !== undefined || (history.length > 0 && !isDate);
  const hasList = choices !== null && (choices.items.length > 0 || choices.more !== 'none');
  const Icon = isDate ? CalendarDays : ChevronDown;
  const box = problem || (isOpen && (hasList || isDate)) ? field.current : null;
  return (
    <span className="combo">
      <input
        ref={field}
        id={id}
        className="input"
        role="combobox"
        aria-label={label}
        aria-expanded={hasList}
        aria-controls={hasList ? listId : undefined}
        aria-activedescendant={hasList && choices.current >= 0 ? `${listId}-${choices.current}` : undefined}
        aria-invalid={problem !== null}
        autoComplete="off"
        spellCheck={false}
        {...{ placeholder, disabled, onKeyDown }}
        value={text}
        onChange={({ target }) => {
          setDraft(target.value);
          setProblem(null);
          setMoved(null);
          setOpen(!isDate);
        }}
        onFocus={({ target }) => target.select()}
        onClick={() => list && setOpen(true)}
        onBlur={() => {
          close();
          if (draft !== null) void commit();
        }}
      />
      {(hasItems || isDate) && (
        <button
          type="button"
          tabIndex={-1}
          aria-label={`Choose ${label}`}
          disabled={disabled}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => {
            field.current?.focus();
            setOpen(!isOpen);
          }}
        >
          <Icon aria-hidden />
        </button>
      )}
      {box && (
        // biome-ignore lint/a11y/noStaticElementInteractions: it only keeps the focus where it is
        <div
          className="editor-aids popover combo-list"
          style={besides(box.getBoundingClientRect(), windowOf(box))}
          onMouseDown={(event) => event.preventDefault()}
        >
          {problem && (
            <p className="bad" role="alert">
              {problem}
            </p>
          )}
          {hasList && <ChoiceList id={listId} label={label} choices={choices} onPick={pick} />}
          {isOpen && isDate && (
            <Calendar
              date={/^\d{4}-\d\d-\d\d/.exec(typeof value === 'string' ? value : '')?.[0] ?? null}
              locale={locale}
              onPick={(day) => accept(day, false)}
            />
          )}
        </div>
      )}
    </span>
  );
}
