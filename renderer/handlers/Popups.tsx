import { X } from 'lucide-react';
import { type PointerEvent, type ReactElement, useState } from 'react';
import { create } from 'zustand';
import type { Target } from '../../common/handlers/target.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { IconButton } from '../ui/fields.tsx';
import { focusSheet } from '../ui/focus.ts';
import { Splitter } from '../ui/Splitter.tsx';
import { ResultView } from './ResultView.tsx';
import type { Result } from './result.ts';

export interface Shown {
  /** A later result with the same id takes this one's place. */
  id: string;
  title: string;
  target: Target;
  /** Null while it is on its way. */
  result: Result | null;
  /** The slot whose task pane it is in; a popup belongs to none. */
  slot?: string;
  /** It came without being asked for, so it leaves the keyboard where it is. */
  quiet?: boolean;
}

const NARROWEST_PANE = 160;
const WIDEST_PANE_SHARE = 0.6;

const useShown = create<{ all: Shown[]; paneWidth: number }>(() => ({ all: [], paneWidth: 340 }));

export function showResult(shown: Shown): void {
  const { all } = useShown.getState();
  useShown.setState({
    all: all.some(({ id }) => id === shown.id)
      ? all.map((other) => (other.id === shown.id ? shown : other))
      : [...all, shown],
  });
}

/** Empties a result that is about another row by now. */
export function clearResult(id: string): void {
  useShown.setState(({ all }) => ({ all: all.map((shown) => (shown.id === id ? { ...shown, result: null } : shown)) }));
}

function dismiss({ id }: Shown): void {
  useShown.setState(({ all }) => ({ all: all.filter((shown) => shown.id !== id) }));
  focusSheet();
}

export function showMessageBox(title: string, result: Result, target: Target): Promise<unknown> {
  return showDialog((close) => (
    <Dialog
      title={title}
      size={result.columns.length > 2 ? 'large' : undefined}
      cancelLabel="OK"
      onCancel={() => close()}
    >
      <ResultView {...{ result, target, title }} />
    </Dialog>
  ));
}

function Popup({ shown, place }: { shown: Shown; place: number }): ReactElement {
  const { title, result, target, quiet } = shown;
  const [offset, setOffset] = useState({ x: -24 * place, y: 24 * place });
  const drag = (down: PointerEvent<HTMLElement>): void => {
    const handle = down.currentTarget;
    if ((down.target as Element).closest('button')) return;
    handle.setPointerCapture(down.pointerId);
    const within = (at: number, limit: number): number => Math.max(8, Math.min(limit - 8, at));
    handle.onpointermove = ({ clientX, clientY }) =>
      setOffset({
        x: offset.x + within(clientX, innerWidth) - down.clientX,
        y: offset.y + within(clientY, innerHeight) - down.clientY,
      });
    handle.onpointerup = () => {
      handle.onpointermove = null;
    };
  };
  const [takeFocus] = useState(() => (element: HTMLElement | null) => void (quiet || element?.focus()));
  return (
    <section
      className="popover popup"
      role="dialog"
      aria-label={title}
      tabIndex={-1}
      ref={takeFocus}
      style={{ translate: `${offset.x}px ${offset.y}px` }}
      onKeyDown={({ key }) => key === 'Escape' && dismiss(shown)}
    >
      <header onPointerDown={drag}>
        <h2 className="clip spacer">{title}</h2>
        <IconButton icon={X} label="Close" onClick={() => dismiss(shown)} />
      </header>
      {result && <ResultView {...{ result, target, title }} />}
    </section>
  );
}

export function Popups(): ReactElement[] {
  const popups = useShown((state) => state.all).filter(({ slot }) => slot === undefined);
  return popups.map((shown, place) => <Popup key={shown.id} shown={shown} place={place % 8} />);
}

/** The results that belong beside a sheet, and show only while it does. */
export function TaskPane({ sheet }: { sheet: Sheet }): ReactElement | null {
  const own = useShown((state) => state.all).filter(({ slot }) => slot === sheet.slot);
  const wanted = useShown((state) => state.paneWidth);
  if (own.length === 0) return null;
  const max = Math.round(innerWidth * WIDEST_PANE_SHARE);
  const width = Math.min(wanted, max);
  return (
    <>
      <Splitter
        label="Size of the task pane"
        axis="x"
        after
        size={width}
        min={NARROWEST_PANE}
        max={max}
        onResize={(paneWidth) => useShown.setState({ paneWidth })}
      />
      <div className="task-pane" style={{ width, maxWidth: `${WIDEST_PANE_SHARE * 100}%` }}>
        {own.map((shown) => (
          <section key={shown.id} aria-label={shown.title}>
            <header>
              <h2 className="clip spacer">{shown.title}</h2>
              <IconButton icon={X} label={`Close ${shown.title}`} onClick={() => dismiss(shown)} />
            </header>
            {shown.result && <ResultView result={shown.result} target={shown.target} title={shown.title} />}
          </section>
        ))}
      </div>
    </>
  );
}
