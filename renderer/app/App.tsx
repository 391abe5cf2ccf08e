import './app.css';
import { CircleAlert, Table2 } from 'lucide-react';
import { Component, type ReactElement, type ReactNode } from 'react';
import { fileName } from '../../common/address.ts';
import { isFiles, speaksSql } from '../../common/connection.ts';
import { type Failure, toFailure } from '../../common/errors.ts';
import { shortcutOf } from '../commands/shortcuts.ts';
import { Popups } from '../handlers/Popups.tsx';
import { SheetView } from '../sheet/SheetView.tsx';
import { Sidebar } from '../tree/Sidebar.tsx';
import { Dialogs } from '../ui/dialogs.tsx';
import { EmptyState } from '../ui/EmptyState.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { MenuHost } from '../ui/menus.tsx';
import { Notices } from '../ui/notices.tsx';
import { Welcome } from '../welcome/Welcome.tsx';
import { tabOf } from './family.ts';
import { connectionOf, type OpenConnection, useApp } from './state.ts';
import { Tabs } from './Tabs.tsx';

function Halted({ failure }: { failure: Failure }): ReactElement {
  return (
    <EmptyState icon={CircleAlert} title="This window has stopped" alert>
      <FailureText failure={failure} />
      <button type="button" className="button" onClick={() => location.reload()}>
        Continue here
      </button>
    </EmptyState>
  );
}

/** A fault in drawing must not leave a blank window. Loading the page again brings the edits back from the journal. */
class Boundary extends Component<{ children: ReactNode }, { failure: Failure | null }> {
  override state = { failure: null };

  static getDerivedStateFromError(error: unknown): { failure: Failure } {
    return {
      failure: {
        code: 'internal',
        message: 'Something went wrong in dbedit. Your edits are kept.',
        detail: toFailure(error).message,
      },
    };
  }

  override render(): ReactNode {
    return this.state.failure ? <Halted failure={this.state.failure} /> : this.props.children;
  }
}

function Title(): ReactElement {
  const title = useApp((state) => {
    const workbook = state.workbookPath && fileName(state.workbookPath) + (state.workbookModified ? ' •' : '');
    return [workbook, connectionOf(state.current, state)?.profile.name, 'dbedit'].filter(Boolean).join(' – ');
  });
  return <title>{title}</title>;
}

function NoSheet({ open: { profile, catalog } }: { open: OpenConnection }): ReactElement {
  const isEmpty = speaksSql(profile) && catalog?.objects.length === 0;
  if (isEmpty)
    return (
      <EmptyState icon={Table2} title="There are no tables here that you can read">
        <p>
          Press {shortcutOf('sheet.sql')} to create one with SQL, or {shortcutOf('import.file')} to import a file.
        </p>
      </EmptyState>
    );
  return (
    <EmptyState
      icon={Table2}
      title={isFiles(profile) ? 'Open a file or a URL on the left' : 'Choose a table on the left'}
    >
      <p>
        Or press {speaksSql(profile) && `${shortcutOf('sheet.sql')} to write SQL, or `}
        {shortcutOf('view.palette')} to find anything.
      </p>
    </EmptyState>
  );
}

function Workspace(): ReactElement | null {
  const started = useApp((state) => state.host !== null);
  const halted = useApp((state) => state.halted);
  const open = useApp((state) => connectionOf(state.current, state));
  const active = useApp((state) => state.active);
  const tab = useApp((state) => state.active && tabOf(state.active));
  if (halted) return <Halted failure={halted} />;
  if (!open) return started ? <Welcome /> : null;
  return (
    <>
      <Sidebar open={open} />
      <main className="workspace">
        <Tabs />
        {active && tab ? (
          <Boundary key={tab.slot}>
            <SheetView tab={tab} active={active} />
          </Boundary>
        ) : (
          <NoSheet open={open} />
        )}
      </main>
    </>
  );
}

export function App(): ReactElement {
  return (
    <div className="app">
      <Title />
      <Boundary>
        <Workspace />
        <Popups />
        <Dialogs />
        <MenuHost />
      </Boundary>
      <Notices />
    </div>
  );
}
