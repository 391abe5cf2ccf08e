import { desktop } from '../host/api.ts';
import { app, setApp, useApp } from './state.ts';

const systemDark = matchMedia('(prefers-color-scheme: dark)');

function applyTheme(): void {
  const { theme } = app().settings;
  const dark = theme === 'system' ? systemDark.matches : theme === 'dark';
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  if (dark !== app().dark) setApp({ dark });
}

export function followTheme(): void {
  applyTheme();
  systemDark.addEventListener('change', applyTheme);
  useApp.subscribe(({ settings }, before) => {
    if (settings.theme === before.settings.theme) return;
    desktop?.setTheme(settings.theme);
    applyTheme();
  });
}
