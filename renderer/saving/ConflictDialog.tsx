import './saving.css';
import { type ReactElement, useState } from 'react';
import { counted } from '../../common/counts.ts';
import type { Side } from '../../common/sheet/conflicts.ts';
import { type Input, isBytes, isDefault } from '../../common/values/value.ts';
import { app } from '../app/state.ts';
import { briefText } from '../grid/look.ts';
import { rowName } from '../sheet/row-name.ts';
import { Dialog } from '../ui/dialogs.tsx';
import { classes } from '../ui/words.ts';
import { excerptOf } from './excerpt.ts';
import type { SheetClash } from './save-sheets.ts';
import { showsPart } from './web-words.ts';

const MOST_SHOWN = 200;

function ClashRow(
  props: SheetClash & { group: string; side: Side | undefined; onChoose(side: Side): void },
): ReactElement {
  const { sheet, clash, group, side, onChoose } = props;
  const { data, locale } = sheet.grid;
  const column = clash.kind === 'cell' ? data.column(clash.column) : undefined;
  const value = (input: Input): ReactElement => (
    <span className={classes('value', (!input || isDefault(input) || isBytes(input)) && 'muted')}>
      {(clash.kind === 'cell' && excerptOf(input, [clash.theirs, clash.mine])) || briefText(column, input, locale)}
    </span>
  );
  const option = (own: Side, content: ReactElement | string): ReactElement => (
    <td>
      <label className="checkbox">
        <input type="radio" name={group} checked={side === own} onChange={() => onChoose(own)} />
        <span className="unseen">{own === 'mine' ? 'Mine:' : 'Theirs:'}</span>
        {content}
      </label>
    </td>
  );
  const deleting = data.log.rows.get(clash.row)?.op === 'delete';
  const deleted = data.description?.key.length ? 'Someone deleted it' : 'Someone changed or deleted it';
  const fate = showsPart(sheet) ? 'No longer at this URL. It may still exist outside its filter' : deleted;
  const mayAdd = !deleting && data.description?.can.insert;
  return (
    <tr>
      <th scope="row">
        {column?.label ?? 'Whole row'}
        <small>
          {sheet !== app().active && `${sheet.state.title}: `}
          {rowName(sheet, clash.row)}
        </small>
      </th>
      <td>{clash.kind === 'cell' ? value(clash.original) : <span className="muted">{fate}</span>}</td>
      {option('theirs', clash.kind === 'cell' ? value(clash.theirs) : 'Drop my change')}
      {clash.kind === 'cell' ? (
        option('mine', value(clash.mine))
      ) : mayAdd ? (
        option('mine', 'Add it as a new row')
      ) : (
        <td />
      )}
    </tr>
  );
}

/** Resolves with a side for each clash. Nothing is chosen beforehand: either choice loses someone's work. */
export function ConflictDialog({
  clashes,
  close,
}: {
  clashes: SheetClash[];
  close(sides?: Side[]): void;
}): ReactElement {
  const [sides, setSides] = useState<(Side | undefined)[]>(() => clashes.map(() => undefined));
  const chosen = sides.filter((side) => side !== undefined);
  const all = (side: Side, label: string): ReactElement => (
    <button type="button" className="button small" onClick={() => setSides(clashes.map(() => side))}>
      {label}
    </button>
  );
  const actions = (
    <button type="submit" className="button primary" disabled={chosen.length < clashes.length}>
      Save my choices
    </button>
  );
  return (
    <Dialog
      title="Someone else changed the same data"
      size="large"
      actions={actions}
      onCancel={close}
      onSubmit={() => close(chosen)}
    >
      <p>
        Nothing has been saved. Choose which value to keep
        {clashes.length > 1 ? ` in each of these ${clashes.length} places` : ''}.
      </p>
      <table className="clashes">
        <thead>
          <tr>
            <th>Cell</th>
            <th>Original</th>
            <th>Theirs {all('theirs', 'Take all')}</th>
            <th>Mine {all('mine', 'Keep all')}</th>
          </tr>
        </thead>
        <tbody>
          {clashes.slice(0, MOST_SHOWN).map((item, index) => {
            const group = `${item.sheet.id} ${item.clash.row} ${item.clash.kind === 'cell' ? item.clash.column : ''}`;
            return (
              <ClashRow
                key={group}
                {...item}
                group={group}
                side={sides[index]}
                onChoose={(side) => setSides(sides.with(index, side))}
              />
            );
          })}
        </tbody>
      </table>
      {clashes.length > MOST_SHOWN && (
        <p className="muted">
          “Take all” and “Keep all” also decide {counted(clashes.length - MOST_SHOWN, 'further conflict')}.
        </p>
      )}
    </Dialog>
  );
}
