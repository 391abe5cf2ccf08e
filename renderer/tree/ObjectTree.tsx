import {
  ChevronDown,
  ChevronRight,
  Eye,
  FileText,
  Globe,
  type LucideIcon,
  SquareCode,
  SquareFunction,
  Table2,
} from 'lucide-react';
import { type KeyboardEvent, type ReactElement, useMemo, useRef, useState } from 'react';
import { type Catalog, type ObjectType, sameObject } from '../../common/catalog.ts';
import { formatCount } from '../../common/counts.ts';
import { tabOf } from '../app/family.ts';
import { openObject } from '../app/sheets.ts';
import { useApp } from '../app/state.ts';
import { ACTIVE_GRID, focusSoon } from '../ui/focus.ts';
import { SearchBox } from '../ui/SearchBox.tsx';
import { classes } from '../ui/words.ts';
import { type TreeItem, treeItems } from './items.ts';

const LINE_HEIGHT = 26;
/** Only this many lines exist on the page at a time, around those in sight. */
const WINDOW_LINES = 200;

const ICONS: Record<ObjectType, LucideIcon> = {
  table: Table2,
  view: Eye,
  function: SquareFunction,
  procedure: SquareFunction,
  code: SquareCode,
  http: Globe,
  text: FileText,
};

export function ObjectTree({ connection, catalog }: { connection: string; catalog: Catalog }): ReactElement {
  const [search, setSearch] = useState('');
  const [toggled, setToggled] = useState<ReadonlySet<string>>(new Set());
  const [cursor, setCursor] = useState(0);
  const [first, setFirst] = useState(0);
  const scroller = useRef<HTMLDivElement>(null);
  const items = useMemo(() => treeItems(catalog, search, toggled), [catalog, search, toggled]);
  const source = useApp(({ active }) => (active?.connection === connection ? tabOf(active).state.source : null));

  const open = (item: TreeItem | undefined): void => {
    if (item && 'object' in item) {
      openObject(connection, item.object);
      (document.activeElement as HTMLElement).closest('input')?.blur();
      focusSoon(ACTIVE_GRID);
    } else if (item) {
      setToggled(
        toggled.has(item.schema)
          ? new Set([...toggled].filter((schema) => schema !== item.schema))
          : new Set([...toggled, item.schema]),
      );
    }
  };
  const moveTo = (index: number): void => {
    const next = Math.max(0, Math.min(items.length - 1, index));
    const box = scroller.current;
    setCursor(next);
    box?.scrollTo(
      0,
      Math.max(Math.min(box.scrollTop, next * LINE_HEIGHT), (next + 1) * LINE_HEIGHT - box.clientHeight),
    );
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const item = items[cursor];
    const isOpen = item && 'schema' in item ? item.expanded : undefined;
    const moves: Partial<Record<string, number>> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: 15,
      PageUp: -15,
      Home: -items.length,
      End: items.length,
    };
    const step = moves[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (step) moveTo(cursor + step);
    else if (
      event.key === 'Enter' ||
      event.key === ' ' ||
      event.key === (isOpen ? 'ArrowLeft' : isOpen === false && 'ArrowRight')
    )
      open(item);
    else if (event.key === 'ArrowLeft' && item?.level === 2) moveTo(cursor - item.position);
    else {
      // A letter starts a search.
      if (event.key.length === 1) scroller.current?.parentElement?.querySelector('input')?.focus();
      return;
    }
    event.preventDefault();
  };
  const onSearchKey = (event: KeyboardEvent): void => {
    if (event.nativeEvent.isComposing || (event.key !== 'Enter' && event.key !== 'ArrowDown')) return;
    event.preventDefault();
    if (event.key === 'Enter') open(items.find((item) => 'object' in item));
    else scroller.current?.focus();
  };
  const searchFor = (text: string): void => {
    setSearch(text);
    setCursor(0);
    scroller.current?.scrollTo(0, 0);
  };

  const start = Math.min(first, Math.max(0, items.length - WINDOW_LINES));
  const shown = items.slice(start, start + WINDOW_LINES);
  return (
    <>
      <SearchBox label="Search objects" value={search} onChange={searchFor} onKeyDown={onSearchKey} />
      {items.length === 0 && (
        <p className="muted tree-note">{search ? 'Nothing matches.' : 'This database has no tables yet.'}</p>
      )}
      <div
        ref={scroller}
        className="tree"
        role="tree"
        aria-label="Objects"
        aria-activedescendant={cursor >= start && cursor < start + shown.length ? `object-${cursor}` : undefined}
        tabIndex={0}
        onKeyDown={onKeyDown}
        onScroll={({ currentTarget }) =>
          setFirst(Math.max(0, Math.floor(currentTarget.scrollTop / LINE_HEIGHT / 50 - 1) * 50))
        }
      >
        <div role="none" style={{ height: items.length * LINE_HEIGHT, paddingTop: start * LINE_HEIGHT }}>
          {shown.map((item, offset) => {
            const Icon = 'object' in item ? ICONS[item.object.type] : item.expanded ? ChevronDown : ChevronRight;
            const label = 'object' in item ? item.object.label : item.schema;
            return (
              // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the tree holds the focus, and has the keys
              <div
                key={item.id}
                id={`object-${start + offset}`}
                role="treeitem"
                className={classes('tree-item', start + offset === cursor && 'cursor')}
                title={
                  'object' in item
                    ? [`${item.object.name} (${item.object.type})`, item.object.comment].filter(Boolean).join('\n')
                    : undefined
                }
                aria-label={label}
                aria-level={item.level}
                aria-posinset={item.position}
                aria-setsize={item.siblings}
                aria-expanded={'schema' in item ? item.expanded : undefined}
                aria-selected={'object' in item && source?.kind === 'object' && sameObject(source, item.object)}
                onClick={() => {
                  setCursor(start + offset);
                  open(item);
                }}
              >
                <Icon aria-hidden />
                <span className="clip">{label}</span>
                {'count' in item && <span className="count" data-count={formatCount(item.count)} />}
              </div>
            );
          })}
        </div>
      </div>
    </>
  );
}
