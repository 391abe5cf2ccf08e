import { type ReactElement, useMemo, useState } from 'react';
import { formulaFault } from '../../common/calc/complete.ts';
import { formulaText } from '../../common/calc/entry.ts';
import { tidyFormula } from '../../common/formula/tidy.ts';
import { named } from '../../common/names.ts';
import type { Place } from '../../common/sheet/grid.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { Field } from '../ui/fields.tsx';
import { addCalculatedColumn, changeCalculatedColumn, freeColumnName } from './columns.ts';
import { Completer, vocabularyOf } from './completer.ts';
import { FormulaHelp } from './FormulaHelp.tsx';

interface Definition {
  name: string;
  text: string;
}

interface ColumnDialogProps {
  sheet: Sheet;
  /** The column that is being changed. */
  place: Place | null;
  close(definition?: Definition): void;
}

function ColumnDialog({ sheet, place, close }: ColumnDialogProps): ReactElement {
  const [name, setName] = useState(() => place?.column.name ?? freeColumnName(sheet, 'Calculated'));
  const [text, setText] = useState(() => (place && formulaText(sheet.grid, place)) ?? '=');
  const [fault, setFault] = useState<string | null>(null);
  const completer = useMemo(() => new Completer(sheet, setText), [sheet]);
  const submit = (): void => {
    const formula = tidyFormula(text.trim().replace(/^=*/, '='), sheet.grid.locale.decimal);
    const definition = { name: name.trim(), text: formula };
    const vocabulary = vocabularyOf(sheet);
    const rival = named(vocabulary.columns, definition.name);
    const columns = [...vocabulary.columns, { name: definition.name, label: definition.name }];
    const found =
      definition.name === ''
        ? 'The column needs a name'
        : rival && rival.name !== place?.column.name
          ? `There is already a column “${rival.name}”`
          : formulaFault(definition.text, { ...vocabulary, columns });
    if (found) setFault(`${found}.`);
    else close(definition);
  };
  return (
    <Dialog
      title={place ? `Formula of ${place.column.label}` : 'Add a calculated column'}
      size="medium"
      actions={
        <button type="submit" className="button primary">
          {place ? 'Apply' : 'Add column'}
        </button>
      }
      footnote={
        fault && (
          <p className="bad" role="alert">
            {fault}
          </p>
        )
      }
      onCancel={close}
      onSubmit={submit}
    >
      <div className="stack">
        <Field label="Name" value={name} onChange={setName} />
        <label className="field">
          <span>Formula</span>
          <textarea
            aria-label="Formula"
            className="input formula-field"
            spellCheck={false}
            data-autofocus={place ? true : undefined}
            value={text}
            onChange={({ target }) => {
              // The sign is there already, but people type it by habit.
              if (target.value === '==') target.value = '=';
              setText(target.value);
              setFault(null);
              completer.update(target);
            }}
            onFocus={({ target }) => target.setSelectionRange(text.length, text.length)}
            onBlur={() => completer.update(null)}
            onKeyDown={(event) => {
              if (event.nativeEvent.isComposing) return;
              const isTaken = completer.key(event);
              if (!isTaken && (event.key !== 'Enter' || event.shiftKey)) return;
              event.preventDefault();
              if (!isTaken) submit();
            }}
          />
        </label>
        <div className="formula-aside">
          <FormulaHelp completer={completer} />
          <p className="muted">
            <code>[@price]</code> is this row’s cell and <code>[price]</code> the whole column. The column belongs to
            the sheet’s layout, and adds nothing to the table.
          </p>
        </div>
      </div>
    </Dialog>
  );
}

/** With no place, it adds a column. */
export async function editCalculatedColumn(sheet: Sheet, place: Place | null): Promise<void> {
  const release = sheet.hold();
  const definition = await showDialog<Definition>((close) => <ColumnDialog {...{ sheet, place, close }} />);
  if (definition && place) changeCalculatedColumn(sheet, place, definition.name, definition.text);
  else if (definition) addCalculatedColumn(sheet, definition.name, definition.text);
  release();
}
