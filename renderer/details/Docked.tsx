import './details.css';
import { type ReactElement, useRef } from 'react';
import type { Pane } from '../../common/workbook.ts';
import { liveIn, panesOf, useSheetList, useSheets } from '../app/family.ts';
import { SheetArea } from '../sheet/SheetArea.tsx';
import type { Sheet } from '../sheet/sheet.ts';
import { Splitter } from '../ui/Splitter.tsx';
import { PopOut } from './PopOut.tsx';
import { changePane } from './panes.ts';

const SMALLEST_SHARE = 0.12;

/** A sheet with its panes around it, each of which may have its own. */
export function Docked({ sheet }: { sheet: Sheet }): ReactElement {
  const frame = useRef<HTMLDivElement>(null);
  const panes = useSheetList(() => panesOf(sheet));
  useSheets(() => JSON.stringify(panesOf(sheet).map(({ state }) => [state.pane, state.title])));
  const sideOf = (side: Pane['side']): ReactElement | null => {
    const own = panes.filter(({ state: { pane } }) => pane?.side === side && !pane.popped);
    const share = own[0]?.state.pane?.share;
    if (share === undefined) return null;
    const axis = side === 'left' || side === 'right' ? 'x' : 'y';
    const after = side === 'right' || side === 'bottom';
    const whole = (axis === 'x' ? frame.current?.clientWidth : frame.current?.clientHeight) || 600;
    const splitter = (
      <Splitter
        label={`Size of ${own.map(({ state }) => state.title).join(', ')}`}
        {...{ axis, after }}
        size={Math.round(share * whole)}
        min={Math.round(SMALLEST_SHARE * whole)}
        max={Math.round((1 - SMALLEST_SHARE) * whole)}
        onResize={(size) => own.map((pane) => changePane(pane, { share: size / whole }))}
      />
    );
    return (
      <>
        {after && splitter}
        <div className={`dock-side ${axis}`} style={{ flexBasis: `${share * 100}%` }}>
          {own.map((pane) => (
            <Docked key={pane.slot} sheet={pane} />
          ))}
        </div>
        {!after && splitter}
      </>
    );
  };
  return (
    <div ref={frame} className="dock">
      {sideOf('top')}
      <div className="dock-middle">
        {sideOf('left')}
        <SheetArea sheet={sheet} />
        {sideOf('right')}
      </div>
      {sideOf('bottom')}
      {panes
        .filter(({ state }) => state.pane?.popped)
        .map((pane) => (
          <PopOut
            key={pane.slot}
            title={pane.state.title}
            onClosed={() => changePane(liveIn(pane.slot) ?? pane, { popped: undefined })}
          >
            <Docked sheet={pane} />
          </PopOut>
        ))}
    </div>
  );
}
