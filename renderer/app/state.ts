import { create } from 'zustand';
import type { Outputs, WindowStart } from '../../common/api.ts';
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
}

export interface AppState {
  /** Null until the engine has answered. */
  host: Omit<WindowStart, 'recovered' | 'launch' | 'notices' | 'settings'> | null;
  settings: Settings;
  saved: Profile[];
  connections: OpenConnection[];
  /** The connection whose objects the tree shows. */
  current: string | null;
  sheets: Sheet[];
  active: Sheet | null;
  workbookPath: string | null;
  workbookModified: boolean;
  panel: 'form' | 'pending' | null;
  dark: boolean;
  /** Why this window can do no more. */
  halted: Failure | null;
}

export const useApp = create<AppState>(() => ({
  host: null,
  settings: { theme: 'system', locale: null, sidebarWidth: 240, recentWorkbooks: [], sqlHistory: [] },
  saved: [],
  connections: [],
  current: null,
  sheets: [],
  active: null,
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

export function connectionOf(id: string | null, state: AppState = app()): OpenConnection | undefined {
  return state.connections.find(({ profile }) => profile.id === id);
}

export function changeSettings(change: Partial<Settings>): void {
  const settings = { ...app().settings, ...change };
  setApp({ settings });
  void api('settings.save', settings);
}
