import { History, Play, Square } from 'lucide-react';
import { type ReactElement, useMemo, useState } from 'react';
import { useStore } from 'zustand';
import type { CatalogObject } from '../../common/catalog.ts';
import type { Description } from '../../common/description.ts';
import { app, connectionOf } from '../app/state.ts';
import { api, isMac } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';
import { showPicker } from '../ui/Picker.tsx';
import { Splitter } from '../ui/Splitter.tsx';
import { CodeEditor } from './CodeEditor.tsx';
import { type Completer, complete } from './completion.ts';
import { runSql, sqlText } from './run.ts';

/** By the catalog's own objects, so that reading the catalog again also forgets these. */
const described = new WeakMap<CatalogObject, Promise<Description | null>>();

function completerFor(connection: string): Completer {
  const describe = (object: CatalogObject): Promise<Description | null> => {
    const description = described.get(object) ?? api('catalog.describe', { connection, object }).catch(() => null);
    described.set(object, description);
    return description;
  };
  return async (sql, offset) => {
    const catalog = connectionOf(connection)?.catalog;
    return catalog ? complete(sql, offset, catalog, describe) : [];
  };
}

function showHistory(sheet: Sheet): Promise<void> {
  const entries = app().settings.sqlHistory.filter(({ connection }) => connection === sheet.connection);
  const items = entries.map(({ sql }) => ({ label: sql.replace(/\s+/g, ' '), run: () => sheet.set({ draft: sql }) }));
  return showPicker({
    title: 'Search the SQL that you have run',
    items,
    empty: 'Nothing like that has been run on this connection.',
  });
}

export function SqlPane({ sheet }: { sheet: Sheet }): ReactElement {
  const text = useStore(sheet.store, sqlText);
  const loading = useStore(sheet.store, (state) => state.loading);
  const [selected, setSelected] = useState('');
  const [height, setHeight] = useState(180);
  const completer = useMemo(() => completerFor(sheet.connection), [sheet]);
  const run = (): void => void runSql(sheet, selected);
  return (
    <>
      <section className="sql-pane" aria-label="SQL" style={{ height }}>
        <div className="sql-editor">
          <CodeEditor
            label="SQL"
            language="sql"
            placeholder={`Type SQL. ${isMac ? '⌘' : 'Ctrl'}+Enter runs it`}
            takesFocus={sheet.state.data.description === null}
            {...{ text, completer }}
            onChange={(draft) => sheet.set({ draft })}
            onSelect={setSelected}
            onRun={run}
          />
        </div>
        <div className="sql-buttons">
          <button type="button" className="button primary" onClick={loading?.cancel ?? run}>
            {loading ? <Square aria-hidden /> : <Play aria-hidden />}
            {loading ? 'Stop' : selected.trim() ? 'Run selection' : 'Run'}
          </button>
          <button type="button" className="button" onClick={() => showHistory(sheet)}>
            <History aria-hidden />
            History
          </button>
        </div>
      </section>
      <Splitter label="Height of the SQL editor" axis="y" size={height} min={84} max={600} onResize={setHeight} />
    </>
  );
}
