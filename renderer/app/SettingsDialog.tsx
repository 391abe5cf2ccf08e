import type { ReactElement } from 'react';
import { showFeeds } from '../quotes/feeds/FeedsPage.tsx';
import { Dialog, showDialog } from '../ui/dialogs.tsx';
import { Select } from '../ui/fields.tsx';
import { app, changeSettings, currentLocale, systemLocale, useApp } from './state.ts';

const THEMES = [
  ['system', 'As the system'],
  ['light', 'Light'],
  ['dark', 'Dark'],
] as const;

const LOCALES =
  'cs-CZ da-DK de-AT de-CH de-DE en-AU en-CA en-GB en-IN en-US es-ES es-MX fi-FI fr-CA fr-CH fr-FR hu-HU id-ID it-IT ja-JP ko-KR nb-NO nl-NL pl-PL pt-BR pt-PT ro-RO ru-RU sv-SE tr-TR uk-UA zh-CN zh-TW';

function SettingsDialog({ close }: { close(): void }): ReactElement {
  const settings = useApp((state) => state.settings);
  const names = new Intl.DisplayNames('en', { type: 'language', languageDisplay: 'standard' });
  const tags = new Set([...LOCALES.split(' '), ...(settings.locale ? [currentLocale().tag] : [])]);
  const options = [...tags]
    .map((tag) => [tag, names.of(tag) ?? tag] as const)
    .sort(([, a], [, b]) => a.localeCompare(b));
  const { tag } = currentLocale();
  const chooseLocale = (locale: string): void => {
    changeSettings({ locale: locale || null });
    for (const sheet of app().sheets) sheet.refresh();
  };
  const sampleDate = new Date(2026, 11, 31).toLocaleDateString(tag, { calendar: 'gregory' });
  return (
    <Dialog title="Settings" cancelLabel="Close" onCancel={close}>
      <Select label="Theme" value={settings.theme} options={THEMES} onChange={(theme) => changeSettings({ theme })} />
      <Select
        label="Numbers and dates"
        value={settings.locale ?? ''}
        options={[['', `As the system (${systemLocale()})`], ...options]}
        onChange={chooseLocale}
      />
      <p className="muted">
        Type and paste them like {(1234.5).toLocaleString(tag, { minimumFractionDigits: 2 })} and {sampleDate}. Dates
        such as 2026-12-31 always work.
      </p>
      <div className="feed-bar">
        <p className="muted spacer">Where live quotes come from.</p>
        <button type="button" className="button" onClick={showFeeds}>
          Feeds…
        </button>
      </div>
    </Dialog>
  );
}

export function showSettings(): Promise<unknown> {
  return showDialog((close) => <SettingsDialog close={() => close()} />);
}
