import './welcome.css';
import {
  Coffee,
  Database,
  FileSpreadsheet,
  FileText,
  FolderOpen,
  Globe,
  HardDrive,
  type LucideIcon,
  Pencil,
  Plug,
  X,
} from 'lucide-react';
import type { ReactElement } from 'react';
import { addressOf, fileName } from '../../common/address.ts';
import type { CommandId } from '../../common/commands.ts';
import logo from '../../resources/icon.svg';
import { useApp } from '../app/state.ts';
import { runCommand } from '../commands/registry.ts';
import { shortcutOf } from '../commands/shortcuts.ts';
import { editConnection } from '../connections/ConnectionDialog.tsx';
import { forgetConnection, openConnection } from '../connections/connections.ts';
import { IconButton } from '../ui/fields.tsx';
import { openWorkbook } from '../workbook/workbook.ts';

const STARTS: [CommandId, LucideIcon, string, string][] = [
  ['connection.sample', Coffee, 'Open the sample', 'A small trading company'],
  ['connection.new', Plug, 'Connect to a server', 'PostgreSQL, MySQL or MariaDB'],
  ['connection.file', HardDrive, 'Open a SQLite file', 'A database on this computer'],
  ['workbook.open', FolderOpen, 'Open a workbook', 'Sheets and layouts that you kept'],
  ['source.file', FileText, 'Open a data file', 'CSV, Excel, JSON, XML or HTML'],
  ['source.url', Globe, 'Open a URL', 'A web service, or a page with a table'],
];

export function Welcome(): ReactElement {
  const saved = useApp((state) => state.saved);
  const workbooks = useApp((state) => state.settings.recentWorkbooks);
  return (
    <main className="welcome">
      <div>
        <header>
          <img src={logo} alt="" width={48} height={48} />
          <div>
            <h1>dbedit</h1>
            <p className="muted">Edit a live database like a spreadsheet.</p>
          </div>
        </header>
        <div className="starts">
          {STARTS.map(([id, Icon, title, about]) => (
            <button key={id} type="button" onClick={() => runCommand(id)}>
              <Icon aria-hidden />
              <strong>{title}</strong>
              <span className="muted">{about}</span>
            </button>
          ))}
        </div>
        {saved.length > 0 && <h2>Recent connections</h2>}
        <ul>
          {saved.map((profile) => (
            <li key={profile.id} data-color={profile.color}>
              <button type="button" className="recent" onClick={() => openConnection(profile)}>
                <Database aria-hidden />
                <strong className="clip">{profile.name}</strong>
                <span className="muted clip">{addressOf(profile)}</span>
              </button>
              <IconButton icon={Pencil} label={`Edit ${profile.name}`} onClick={() => editConnection(profile)} />
              <IconButton icon={X} label={`Forget ${profile.name}`} onClick={() => forgetConnection(profile)} />
            </li>
          ))}
        </ul>
        {workbooks.length > 0 && <h2>Recent workbooks</h2>}
        <ul>
          {workbooks.map((path) => (
            <li key={path}>
              <button type="button" className="recent" onClick={() => openWorkbook(path)}>
                <FileSpreadsheet aria-hidden />
                <strong className="clip">{fileName(path)}</strong>
                <span className="muted clip">{path}</span>
              </button>
            </li>
          ))}
        </ul>
        <p className="muted">
          {shortcutOf('view.palette')} finds any command. {shortcutOf('help.keys')} lists the keys.
        </p>
      </div>
    </main>
  );
}
