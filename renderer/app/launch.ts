/** Opens what the command line names: at the start, and whenever the app is started again while it runs. */
import type { Launch } from '../../common/api.ts';
import { openConnection } from '../connections/connections.ts';
import { api, desktop } from '../host/api.ts';
import { openAddress } from '../sources/open.ts';
import { dialogsClosed } from '../ui/dialogs.tsx';
import { report } from '../ui/notices.tsx';
import { openWorkbook } from '../workbook/workbook.ts';
import { addSheet, openObject } from './sheets.ts';

const DATA_FILE = /\.(?:csv|tsv|txt|xlsx|jsonl?|ndjson|xml|html?)$/i;

export async function openLaunch(launch: Launch | null): Promise<void> {
  if (!launch) return;
  if ('workbook' in launch) return openWorkbook(launch.workbook).catch(report);
  const { connection, object, beside = [] } = launch;
  if (connection.file && DATA_FILE.test(connection.file))
    return void (await openAddress(connection.file).catch(report));
  void openConnection(connection);
  if (object) openObject(connection.id, { schema: null, name: object, label: object });
  for (const name of beside)
    addSheet({ connection: connection.id, title: name, source: { kind: 'object', schema: null, name } });
}

/** An open dialog is about the sheets as they are, so it is answered first. */
async function openWaiting(): Promise<void> {
  for (;;) {
    await dialogsClosed();
    const launch = await api('launch.next', {}).catch(report);
    if (launch === null) return;
    if (launch) await openLaunch(launch);
  }
}

export function followLaunches(): void {
  if (!desktop) return;
  let opening = openWaiting();
  desktop.onLaunch(() => {
    opening = opening.then(openWaiting);
  });
}
