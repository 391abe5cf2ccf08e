import './tree.css';
import { ChevronsUpDown, CircleAlert, Database, Files, Globe, LoaderCircle, Lock, Menu } from 'lucide-react';
import { type ReactElement, useEffect, useMemo, useState } from 'react';
import { addressOf } from '../../common/address.ts';
import { qualifiedName, sameObject } from '../../common/catalog.ts';
import { isFiles, type Profile, speaksSql } from '../../common/connection.ts';
import type { ConfiguredCatalog } from '../../common/setup.ts';
import { app, changeSettings, connectionOf, type OpenConnection, updateConnection, useApp } from '../app/state.ts';
import { appMenu, commandItems } from '../commands/menus.ts';
import { runCommand } from '../commands/registry.ts';
import { editConnection } from '../connections/ConnectionDialog.tsx';
import { closeConnection, openConnection, readCatalog } from '../connections/connections.ts';
import { desktop } from '../host/api.ts';
import { EmptyState } from '../ui/EmptyState.tsx';
import { FailureText } from '../ui/FailureText.tsx';
import { IconButton, Select } from '../ui/fields.tsx';
import { type MenuGroups, showMenu } from '../ui/menus.tsx';
import { Splitter } from '../ui/Splitter.tsx';
import { ObjectTree } from './ObjectTree.tsx';

function connectionMenu(profile: Profile): MenuGroups {
  const { connections, saved } = app();
  const known = [...connections.map((open) => open.profile), ...saved.filter(({ id }) => !connectionOf(id))];
  return [
    known.map((other) => ({
      label: other.name,
      hint: addressOf(other),
      checked: other.id === profile.id,
      run: () => openConnection(other),
    })),
    commandItems('connection.new', 'connection.file', 'connection.sample'),
    isFiles(profile)
      ? [{ label: 'Close These Sheets', run: () => closeConnection(profile.id) }]
      : [
          { label: 'Refresh Objects', run: () => readCatalog(profile.id, true) },
          { label: 'Edit This Connection…', run: () => editConnection(profile) },
          { label: 'Disconnect', run: () => closeConnection(profile.id) },
        ],
  ];
}

function NoObjects(): ReactElement {
  return (
    <EmptyState icon={Files} title="Open data as a sheet">
      <p className="muted">CSV, Excel, JSON, XML or HTML, from a file or the web.</p>
      <button type="button" className="button" onClick={() => runCommand('source.file')}>
        Open data file…
      </button>
      <button type="button" className="button quiet" onClick={() => runCommand('source.url')}>
        Open URL…
      </button>
    </EmptyState>
  );
}

/** The tree, narrowed to the chosen query list. */
function Objects({
  open: { profile, list },
  catalog,
}: {
  open: OpenConnection;
  catalog: ConfiguredCatalog;
}): ReactElement {
  const { queryLists, objects } = catalog;
  const chosen = queryLists.findIndex(({ object }) => list && sameObject(object, list));
  const members = queryLists[chosen]?.members;
  const shown = useMemo(
    () => (members ? { ...catalog, schemas: [], objects: members.flatMap((at) => objects[at] ?? []) } : catalog),
    [catalog, members],
  );
  const options = queryLists.map(({ label, object }, index): [string, string] => [
    String(index),
    queryLists.some((other) => other.label === label && other.object !== object) ? qualifiedName(object) : label,
  ]);
  const choose = (index: string): void => updateConnection(profile.id, { list: queryLists[Number(index)]?.object });
  return (
    <>
      {options.length > 0 && (
        <Select
          label="Query list"
          hideLabel
          value={String(chosen)}
          options={[['-1', 'All objects'], ...options]}
          onChange={choose}
        />
      )}
      <ObjectTree key={profile.id} connection={profile.id} catalog={shown} />
    </>
  );
}

export function Sidebar({ open }: { open: OpenConnection }): ReactElement {
  const { profile, catalog, connecting, failure } = open;
  const savedWidth = useApp((state) => state.settings.sidebarWidth);
  const [width, setWidth] = useState(savedWidth);
  const Icon = speaksSql(profile) ? Database : isFiles(profile) ? Files : Globe;
  const isUnread = !catalog && !connecting && !failure;
  useEffect(() => {
    if (isUnread) void readCatalog(profile.id);
  }, [isUnread, profile.id]);
  const resize = (size: number, done: boolean): void => {
    setWidth(size);
    if (done) changeSettings({ sidebarWidth: size });
  };
  return (
    <>
      <nav className="sidebar" aria-label="Database" style={{ width }} data-color={profile.color}>
        <header>
          {!desktop && (
            <IconButton
              icon={Menu}
              label="Menu"
              onClick={(event) => showMenu('Menu', appMenu(), event.currentTarget)}
            />
          )}
          <button
            type="button"
            className="button quiet switcher"
            aria-haspopup="menu"
            aria-label="Connection"
            title={addressOf(profile)}
            onClick={(event) => showMenu('Connections', connectionMenu(profile), event.currentTarget)}
          >
            <Icon aria-hidden />
            <span className="clip spacer">{profile.name}</span>
            {profile.readOnly && <Lock aria-label="Read-only" />}
            <ChevronsUpDown aria-hidden />
          </button>
        </header>
        {failure && (
          <EmptyState icon={CircleAlert} title="Not connected" alert>
            <FailureText failure={failure} />
            <button type="button" className="button" onClick={() => readCatalog(profile.id)}>
              Connect again
            </button>
            <button type="button" className="button quiet" onClick={() => editConnection(profile)}>
              Edit connection…
            </button>
          </EmptyState>
        )}
        {!failure && catalog && (isFiles(profile) ? <NoObjects /> : <Objects open={open} catalog={catalog} />)}
        {!failure && !catalog && <EmptyState icon={LoaderCircle} title="Connecting…" waiting />}
      </nav>
      <Splitter label="Width of the object tree" axis="x" size={width} min={140} max={520} onResize={resize} />
    </>
  );
}
