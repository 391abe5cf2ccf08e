import { counted } from '../../common/counts.ts';
import { toFailure } from '../../common/errors.ts';
import { listenForKeys } from '../commands/keyboard.ts';
import { runCommand, runMenuCommand } from '../commands/registry.ts';
import { refreshSaved } from '../connections/connections.ts';
import { followMasters } from '../details/follow.ts';
import { runFormulas } from '../formulas/start.ts';
import { prepareGrids } from '../grid/library.ts';
import { api, desktop } from '../host/api.ts';
import { acceptDrops } from '../sources/drop.ts';
import { choose } from '../ui/dialogs.tsx';
import { catchDroppedFocus } from '../ui/focus.ts';
import { notify, report } from '../ui/notices.tsx';
import { journalIsBehind, journalSettled, startJournal } from '../workbook/journal.ts';
import { showWorkbook } from '../workbook/workbook.ts';
import { settleAll } from './closing.ts';
import { keepSheetsFresh } from './freshness.ts';
import { followLaunches, openLaunch } from './launch.ts';
import { app, setApp } from './state.ts';
import { followTheme } from './theme.ts';
import { runTimedReloads } from './timed-reload.ts';

export async function start(): Promise<void> {
  followTheme();
  addEventListener('unhandledrejection', (event) => report(event.reason));
  try {
    const { recovered, launch, notices, settings, ...host } = await api('window.start', {});
    setApp({ settings, host });
    if (recovered) showWorkbook(recovered);
    startJournal(host.lease);
    listenForKeys(window, runCommand);
    keepSheetsFresh();
    followMasters();
    runFormulas();
    catchDroppedFocus();
    acceptDrops();
    desktop?.onCommand((id) => runMenuCommand(id, () => desktop?.paste()));
    guardClosing();
    runTimedReloads();
    for (const notice of notices) report(notice);
    const edits = recovered?.workbook.sheets.reduce((sum, sheet) => sum + sheet.edits.length, 0);
    if (edits) notify(`Your changes to ${counted(edits, 'row')} are back, and still wait to be saved.`);
    void refreshSaved();
    await openLaunch(launch);
    followLaunches();
    // While the engine reads the first rows.
    prepareGrids();
  } catch (error) {
    setApp({ halted: toFailure(error) });
  }
}

/** Closing asks nothing, since the journal brings everything back; unless the journal could not be written. */
function guardClosing(): void {
  const hasEdits = (): boolean => app().sheets.some((sheet) => sheet.editCount > 0);
  desktop?.onClosing(async () => {
    await settleAll(app().sheets);
    if ((await journalSettled()) || !hasEdits()) return true;
    const answer = await choose({
      title: 'Quit and lose your unsaved changes?',
      message: 'They could not be recorded on this computer, so they will not come back at the next start.',
      choices: [{ value: 'quit', label: 'Quit anyway', tone: 'danger' }],
    });
    return answer === 'quit';
  });
  if (desktop) return;
  addEventListener('beforeunload', (event) => {
    for (const sheet of app().sheets) sheet.settle();
    if (journalIsBehind() && hasEdits() && !app().halted) event.preventDefault();
  });
}
