import { type ReactElement, useState } from 'react';
import { counted, formatCount } from '../../common/counts.ts';
import { overflowNote } from '../../common/export.ts';
import type { Block } from '../../common/sheet/export-rows.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { Dialog } from '../ui/dialogs.tsx';
import { Checkbox, Select } from '../ui/fields.tsx';
import type { ExportFormat } from './write.ts';

export type Extent = Pick<Block, 'rows' | 'columns'>;

export interface ExportChoice {
  format: ExportFormat;
  localized: boolean;
  asShown: boolean;
  extent: Extent;
}

const MOST_PDF_CELLS = 200_000;

const FORMATS = [
  ['xlsx', 'Excel workbook (.xlsx)'],
  ['csv-local', 'CSV for a spreadsheet'],
  ['csv', 'CSV for a program'],
  ['json', 'JSON'],
  ['pdf', 'PDF'],
] as const;
type Chosen = (typeof FORMATS)[number][0];

let lastChosen: Chosen = 'xlsx';

const sizeOf = ({ rows, columns }: Extent): string =>
  `${counted(rows.length, 'row')}, ${counted(columns.length, 'column')}`;

function remarks(
  { state, editCount }: Sheet,
  chosen: Chosen,
  { rows }: Extent,
  isWhole: boolean,
): (string | false | null)[] {
  return [
    chosen === 'xlsx' && overflowNote(rows.length),
    isWhole &&
      state.part !== null &&
      'The sheet holds only a part of its rows. The command dbedit query writes them all.',
    editCount > 0 && 'Your unsaved changes are included.',
  ];
}

interface ExportDialogProps {
  sheet: Sheet;
  whole: Extent;
  /** Null where no more than one cell is selected. */
  selected: Extent | null;
  close(choice?: ExportChoice): void;
}

export function ExportDialog({ sheet, whole, selected, close }: ExportDialogProps): ReactElement {
  const [chosen, setChosen] = useState(lastChosen);
  const [scope, setScope] = useState<'whole' | 'selected'>('whole');
  const [asShown, setAsShown] = useState(true);
  const extent = (scope === 'selected' && selected) || whole;
  const isTooLong = chosen === 'pdf' && extent.rows.length * extent.columns.length > MOST_PDF_CELLS;
  const hasLabels = extent.columns.some(({ name, label, list }) => name !== label || list?.labelled);
  const submit = (): void => {
    lastChosen = chosen;
    const format = chosen === 'csv-local' ? 'csv' : chosen;
    if (!isTooLong) close({ format, localized: chosen === 'csv-local', asShown: asShown || format === 'pdf', extent });
  };
  const actions = (
    <button type="submit" className="button primary" disabled={isTooLong}>
      Export…
    </button>
  );
  return (
    <Dialog title={`Export ${sheet.state.title}`} actions={actions} onCancel={close} onSubmit={submit}>
      <div className="stack">
        <Select<Chosen> label="Format" value={chosen} options={FORMATS} onChange={setChosen} />
        <Select<typeof scope>
          label="Cells"
          value={scope}
          options={[
            ['whole', `The sheet: ${sizeOf(whole)}`],
            ...(selected ? [['selected', `The selection: ${sizeOf(selected)}`] as const] : []),
          ]}
          onChange={setScope}
        />
        {hasLabels && chosen !== 'pdf' && (
          <Checkbox label="Labels in place of keys and column names" checked={asShown} onChange={setAsShown} />
        )}
        <p className="muted" aria-live="polite">
          {remarks(sheet, chosen, extent, extent === whole)
            .filter(Boolean)
            .join(' ')}
        </p>
        {isTooLong && (
          <p className="bad" role="alert">
            A PDF can have {formatCount(MOST_PDF_CELLS)} cells. Filter the rows, or choose another format.
          </p>
        )}
      </div>
    </Dialog>
  );
}
