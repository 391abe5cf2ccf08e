import { type ReactElement, useState } from 'react';
import { named } from '../../../common/names.ts';
import type { FeedList } from '../../../common/quotes/feeds.ts';
import { addCalculatedColumn, freeColumnName } from '../../formulas/columns.ts';
import { api } from '../../host/api.ts';
import { setWidths } from '../../sheet/layout.ts';
import type { Sheet } from '../../sheet/sheet.ts';
import { Dialog, showDialog } from '../../ui/dialogs.tsx';
import { Field, Select } from '../../ui/fields.tsx';
import { showFeeds } from '../feeds/FeedsPage.tsx';
import { feedOptions, isDatabase, sameFeed, sourceOf, useFeedList } from '../feeds/feed-list.ts';
import { USUAL_PERIOD } from '../periods.ts';
import { subjectOf } from '../subject.ts';
import { guessPosition } from './PositionFields.tsx';
import { Preview } from './Preview.tsx';
import { type QuoteChoice, QuoteFields, quoteRecipe } from './QuoteFields.tsx';
import { type RowChoice, RowFields } from './RowFields.tsx';
import { formulaOf, type Recipe, rowRecipe } from './recipe.ts';

interface LiveColumn {
  name: string;
  feed: string;
  recipe: Recipe;
}

const SYMBOL_NAMES = [/^(?:symbol|ticker)$/i, /symbol|ticker/i];

function guessColumn({ state: { columns }, activePlace }: Sheet): string {
  const matches = SYMBOL_NAMES.flatMap((pattern) => columns.filter(({ name }) => pattern.test(name)));
  const active = activePlace?.column;
  const texts = columns.filter(({ type, formula }) => type.kind === 'text' && !formula);
  const likeliest = matches.length > 0 ? matches : texts;
  return (likeliest.find(({ name }) => name === active?.name) ?? likeliest[0] ?? active ?? columns[0])?.name ?? '';
}

/** The simulator is offered unasked only to a sheet that shows it already. */
function guessFeed(sheet: Sheet, list: FeedList): string {
  const names = list.feeds.map(({ definition }) => definition.name);
  const isSimulated = (name: string): boolean => sourceOf(list, name)?.kind === 'sim';
  const real = names.filter((name) => !isSimulated(name));
  const allowed = sheet.calculation.store.getState().simulated ? [...real, ...names] : real;
  const favoured = [subjectOf(sheet)?.feed ?? null, list.current].flatMap((wanted) =>
    allowed.filter((name) => sameFeed(name, wanted)),
  );
  return favoured[0] ?? allowed.find((name) => !isDatabase(sourceOf(list, name))) ?? allowed[0] ?? '';
}

function LiveColumnDialog(props: { sheet: Sheet; first: FeedList; close(column?: LiveColumn): void }): ReactElement {
  const { sheet, first, close } = props;
  const list = useFeedList().list ?? first;
  const [column] = useState(() => guessColumn(sheet));
  const [quote, setQuote] = useState<QuoteChoice>(() => ({
    column,
    show: ':LAST',
    other: '',
    period: USUAL_PERIOD,
    position: guessPosition(sheet),
  }));
  const [row, setRow] = useState<RowChoice>({ table: '', keys: [column], field: '' });
  const [chosenFeed, setChosenFeed] = useState<string | null>(null);
  const [typedName, setTypedName] = useState<string | null>(null);
  const [refusal, setRefusal] = useState<{ about: string; message: string } | null>(null);

  const options = feedOptions(list);
  const feed = options.find(([option]) => option === chosenFeed)?.[0] ?? guessFeed(sheet, list);
  const source = sourceOf(list, feed);
  const [table, field] = [row.table.trim(), row.field.trim()];
  let recipe: Recipe | string = 'Choose a feed.';
  if (isDatabase(source))
    recipe = table && field ? rowRecipe(feed, table, row.keys, field) : 'Choose a table and a field.';
  else if (feed) recipe = quoteRecipe(feed, source, quote);
  const name = typedName ?? (typeof recipe === 'string' ? '' : freeColumnName(sheet, recipe.name));
  // A refusal holds only while the choices stay as they were.
  const about = JSON.stringify([name, recipe]);

  const submit = (): void => {
    const rival = named(sheet.state.data.columns, name.trim());
    if (typeof recipe === 'string') setRefusal({ about, message: recipe });
    else if (name.trim() === '') setRefusal({ about, message: 'The column needs a name.' });
    else if (rival) setRefusal({ about, message: `There is already a column “${rival.name}”.` });
    else close({ name: name.trim(), feed, recipe });
  };
  return (
    <Dialog
      title="Add a live column"
      size="medium"
      actions={
        <button type="submit" className="button primary">
          Add column
        </button>
      }
      footnote={
        <div className="feed-form">
          <Preview sheet={sheet} recipe={recipe} />
          {refusal?.about === about && (
            <p className="bad" role="alert">
              {refusal.message}
            </p>
          )}
        </div>
      }
      onCancel={close}
      onSubmit={submit}
    >
      <div className="feed-form">
        <div className="field-row">
          <Select
            label="Feed"
            value={feed}
            options={feed ? options : [['', 'Choose…'], ...options]}
            onChange={setChosenFeed}
          />
          <button type="button" className="button" onClick={showFeeds}>
            Feeds…
          </button>
        </div>
        {options.every(([option]) => sourceOf(list, option)?.kind === 'sim') && (
          <p className="muted">
            No real feed is set up yet. Add one under Feeds, or try SIM, whose quotes are made up.
          </p>
        )}
        {isDatabase(source) ? (
          <RowFields
            key={feed}
            sheet={sheet}
            connection={source?.kind === 'database' ? source.connection : undefined}
            choice={row}
            onChange={setRow}
          />
        ) : (
          <QuoteFields {...{ sheet, feed, source }} choice={quote} onChange={setQuote} />
        )}
        <Field label="Column name" value={name} onChange={setTypedName} />
      </div>
    </Dialog>
  );
}

export async function addLiveColumn(sheet: Sheet): Promise<void> {
  const first = await api('feeds.list', {});
  const release = sheet.hold();
  try {
    const column = await showDialog<LiveColumn>((close) => <LiveColumnDialog {...{ sheet, first, close }} />);
    if (!column) return;
    const { name, feed, recipe } = column;
    addCalculatedColumn(sheet, name, formulaOf(recipe), recipe.format);
    if (recipe.width) setWidths(sheet, new Map([[name, recipe.width]]));
    // The user chose this feed, even if the active row has no symbol to ask it for.
    await api('feeds.approve', { connection: sheet.connection, feed });
  } finally {
    release();
  }
}
