import type { InputOf } from '../../common/api.ts';
import { app } from '../app/state.ts';
import { askText } from '../ui/dialogs.tsx';
import { api } from './api.ts';

type Kind = InputOf<'files.pick'>['kind'];

const TITLES: Record<Kind, string> = {
  database: 'Open a SQLite file',
  key: 'Choose a file',
  provider: 'Import a provider’s .config file',
  workbook: 'Open a workbook',
  'new-workbook': 'Save the workbook file',
  source: 'Choose a CSV, Excel, JSON, XML or HTML file',
  json: 'Save as JSON',
  csv: 'Save as CSV',
  xlsx: 'Save the report',
  pdf: 'Save as PDF',
};

/** A path on the engine's computer. A browser's own dialog would not tell it, so there it is typed. */
export function pickFile(kind: Kind, name?: string): Promise<string | null> {
  if (app().host?.canPickFiles) return api('files.pick', { kind, name });
  return askText({ title: TITLES[kind], label: 'Path', initial: name ?? '', action: 'OK' });
}
