import { create } from 'zustand';
import type { Outputs, WindowStart } from '../../common/api.ts';
import type { ObjectName } from '../../common/catalog.ts';
import type { Field } from '../../common/changes.ts';
import type { Profile } from '../../common/connection.ts';
import type { Failure } from '../../common/errors.ts';
import { type Locale, localeOf } from '../../common/locale/locale.ts';
import type { Settings } from '../../common/settings.ts';
import { api } from '../host/api.ts';
import type { Sheet } from '../sheet/sheet.ts';

export interface OpenConnection {
  profile: Profile;
  catalog: Outputs['catalog.read'] | null;
  connecting: boolean;
  failure: Failure | null;
  /** The query list that narrows the tree. */
  list?: ObjectName;
}

export interface AppState {
  /** Null until the engine has answered. */
  host: Omit<WindowStart, 'recovered' | 'launch' | 'notices' | 'settings'> | null;
  settings: Settings;
  saved: Profile[];
  connections: OpenConnection[];
  /** The connection whose objects the tree shows. */
  current: string | null;
  /** Tabs, their panes, and the sheets that are parked with edits. */
  sheets: Sheet[];
  /** The tab or pane that has the keyboard. */
  active: Sheet | null;
  names: Field[];
  workbookLanguage: string | null;
  workbookPath: string | null;
  workbookModified: boolean;
  panel: 'form' | 'pending' | 'chart' | 'ladder' | null;
  dark: boolean;
  /** Why this window can do no more. */
  halted: Failure | null;
}

export const useApp = create<AppState>(() => ({
  host: null,
  settings: {
    theme: 'system',
    locale: null,
    language: null,
    sidebarWidth: 240,
    recentWorkbooks: [],
    sqlHistory: [],
    parameterHistory: [],
  },
  saved: [],
  connections: [],
  current: null,
  sheets: [],
  active: null,
  names: [],
  workbookLanguage: null,
  workbookPath: null,
  workbookModified: false,
  panel: null,
  dark: false,
  halted: null,
}));

export const app = useApp.getState;
export const setApp = useApp.setState;

export function systemLocale(): string {
  const tag = app().host?.systemLocale?.replace(/[@.].*/, '') ?? '';
  return /^[a-z]{2,3}(?:-|$)/.test(tag) ? tag : navigator.language;
}

export function currentLocale(): Locale {
  return localeOf(app().settings.locale ?? systemLocale());
}

/** The language of a database's labels. */
export function currentLanguage(): string {
  const { workbookLanguage, settings } = app();
  return workbookLanguage ?? settings.language ?? systemLocale().split('-')[0] ?? 'en';
}

export function connectionOf(id: string | null, state: AppState = app()): OpenConnection | undefined {
  return state.connections.find(({ profile }) => profile.id === id);
}

export function changeSettings(change: Partial<Settings>): void {
  const settings = { ...app().settings, ...change };
  setApp({ settings });
  void api('settings.save', settings);
}

export function updateConnection(id: string, change: Partial<OpenConnection>): void {
  setApp({ connections: app().connections.map((open) => (open.profile.id === id ? { ...open, ...change } : open)) });
}
