import { formatCount } from '../../common/counts.ts';
import { api } from '../host/api.ts';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { notify } from '../ui/notices.tsx';

export async function showLog(connection: string): Promise<void> {
  const entries = await api('log.read', { connection });
  const copy = (): Promise<void> =>
    navigator.clipboard.writeText(entries.map(({ sql }) => `${sql};\n`).join('')).then(() => notify('Copied the SQL.'));
  const actions = (
    <button type="button" className="button" onClick={copy}>
      Copy
    </button>
  );
  await showDialog((close) => (
    <Dialog title="SQL Log" size="large" cancelLabel="Close" actions={actions} onCancel={() => close()}>
      <p className="muted">
        The latest statements on this connection, newest first. Questions about the catalog are left out.
      </p>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard has to reach it */}
      <div className="result-table" tabIndex={0}>
        <table aria-label="Statements">
          <thead>
            <tr>
              <th>Time</th>
              <th className="number">ms</th>
              <th style={{ width: '100%' }}>Statement</th>
            </tr>
          </thead>
          <tbody>
            {entries.toReversed().map(({ at, sql, milliseconds, error }, index) => (
              <tr key={`${index} ${at}`}>
                <td>{new Date(at).toLocaleTimeString('en-GB')}</td>
                <td className="number">{milliseconds === null ? 'running' : formatCount(milliseconds)}</td>
                <td>
                  <code>{sql}</code>
                  {error && <p className="bad">{error}</p>}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Dialog>
  ));
}
