import './sources.css';
import type { ReactElement } from 'react';
import { counted } from '../../common/counts.ts';
import type { ReadOptions } from '../../common/sources/read-options.ts';
import type { Reading } from '../../common/sources/reading.ts';
import { Field, Select } from '../ui/fields.tsx';

type Choice = readonly [value: string, label: string];

const CHOICES = {
  format: [
    ['csv', 'Delimited text'],
    ['xlsx', 'Excel'],
    ['json', 'JSON'],
    ['xml', 'XML'],
    ['html', 'HTML'],
  ],
  encoding: [
    ['utf-8', 'UTF-8'],
    ['utf-16le', 'UTF-16'],
    ['windows-1252', 'Western (1252)'],
    ['windows-1250', 'Central European (1250)'],
    ['windows-1251', 'Cyrillic (1251)'],
    ['windows-1253', 'Greek (1253)'],
    ['windows-1254', 'Turkish (1254)'],
    ['windows-1255', 'Hebrew (1255)'],
    ['windows-1256', 'Arabic (1256)'],
    ['windows-1257', 'Baltic (1257)'],
    ['windows-1258', 'Vietnamese (1258)'],
    ['windows-874', 'Thai (874)'],
    ['cp437', 'DOS United States (437)'],
    ['cp850', 'DOS Western (850)'],
    ['cp866', 'DOS Cyrillic (866)'],
    ['macintosh', 'Mac Roman'],
    ['shift_jis', 'Japanese (932)'],
    ['gb18030', 'Simplified Chinese (936)'],
    ['big5', 'Traditional Chinese (950)'],
    ['euc-kr', 'Korean (949)'],
  ],
  separator: [
    [',', 'Comma'],
    [';', 'Semicolon'],
    ['\t', 'Tab'],
    ['|', 'Vertical bar'],
    [':', 'Colon'],
    [' ', 'Space'],
  ],
  decimal: [
    ['.', 'Point: 1,234.5'],
    [',', 'Comma: 1.234,5'],
  ],
  dates: [
    ['dmy', 'Day, month, year'],
    ['mdy', 'Month, day, year'],
    ['ymd', 'Year, month, day'],
  ],
} satisfies Partial<Record<keyof ReadOptions, Choice[]>>;

export function tableChoices({ tables }: Pick<Reading, 'tables'>): Choice[] {
  return tables.map(({ id, label, rows }) => [id, `${label} (${counted(rows, 'row')})`]);
}

interface Props {
  /** What the user has decided. */
  value: ReadOptions;
  /** How the source was last read, if it could be. It shows what “Automatic” has come to. */
  reading?: Pick<Reading, 'tables' | 'options'>;
  onChange(value: ReadOptions): void;
}

/** A control for each way of reading a source. Those that its format has no use for are left out. */
export function ReadOptionsFields({ value, reading, onChange }: Props): ReactElement {
  const found = reading?.options ?? {};
  const tables = reading ? tableChoices(reading) : [];
  const format = value.format ?? found.format;
  const set = (option: keyof ReadOptions, text: string): void =>
    onChange(Object.fromEntries(Object.entries({ ...value, [option]: text }).filter(([, own]) => own)));
  const select = (option: keyof ReadOptions, label: string, choices: Choice[]): ReactElement => {
    const labelOf = (wanted?: string): string | undefined => choices.find(([own]) => own === wanted)?.[1];
    const given = value[option];
    const taken = given === undefined && (labelOf(found[option]) ?? found[option]);
    const other: Choice[] = given !== undefined && !labelOf(given) ? [[given, given]] : [];
    const options: Choice[] = [['', taken ? `Automatic – ${taken}` : 'Automatic'], ...choices, ...other];
    return <Select label={label} value={given ?? ''} options={options} onChange={(text) => set(option, text)} />;
  };
  return (
    <div className="read-options">
      {select('format', 'Format', CHOICES.format)}
      {(tables.length > 1 || value.table) && select('table', 'Table', tables)}
      {format !== 'xlsx' && select('encoding', 'Encoding', CHOICES.encoding)}
      {(format ?? 'csv') === 'csv' && select('separator', 'Separator', CHOICES.separator)}
      {format !== 'json' && format !== 'xml' && (
        <Field
          label="Header row, or “none”"
          value={value.header ?? ''}
          placeholder={value.header === undefined && found.header ? `Automatic – ${found.header}` : 'Automatic'}
          onChange={(text) => set('header', text.trim().toLowerCase())}
        />
      )}
      {select('decimal', 'Decimal mark', CHOICES.decimal)}
      {select('dates', 'Dates', CHOICES.dates)}
    </div>
  );
}
