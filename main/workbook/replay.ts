import { z } from 'zod';
import { type JournalRecord, journalRecordSchema, type OpenWorkbook, type StoredEdit } from '../../common/workbook.ts';
import { type Format, formatText, parseFormat } from '../storage/format.ts';

type WindowRecord = Extract<JournalRecord, { type: 'window' }>;

/** The first line of a journal. Each further line is a record. */
const HEADER: Format<object> = { id: 'dbedit-journal', noun: 'journal', version: 1, schema: z.object({}) };

export function recordLines(records: JournalRecord[]): string {
  return records.map((record) => `${JSON.stringify(record)}\n`).join('');
}

/** What a journal's records add up to. */
export class JournalState {
  #window: WindowRecord | null = null;
  readonly #edits = new Map<string, Map<number, StoredEdit>>();
  /** Lines that could not be read, not counting a last one that a crash cut short. */
  damagedLines = 0;

  static read(bytes: Buffer, path: string): JournalState {
    const state = new JournalState();
    let group: JournalRecord[] = [];
    for (let start = 0, end = bytes.indexOf('\n'); end >= 0; start = end + 1, end = bytes.indexOf('\n', start)) {
      const line = bytes.toString('utf8', start, end);
      if (start === 0) {
        parseFormat(HEADER, line, path);
        continue;
      }
      try {
        const record = journalRecordSchema.parse(JSON.parse(line));
        group.push(record);
        if (record.type === 'edits' && record.continues) continue;
        for (const complete of group) state.#apply(complete);
        group = [];
      } catch {
        state.damagedLines++;
      }
    }
    return state;
  }

  /** Takes in the sheets of another window that have unsaved work, or all of them if there is no window yet. */
  absorb(other: JournalState): void {
    const theirs = other.#window;
    if (!theirs) return;
    const ours = this.#window ?? { ...theirs, sheets: [] };
    const sheets = [...ours.sheets];
    const connections = [...ours.connections];
    for (const sheet of theirs.sheets) {
      const edits = other.#edits.get(sheet.id) ?? new Map<number, StoredEdit>();
      if (this.#window && edits.size === 0 && sheet.source.kind !== 'sql') continue;
      const twin = sheets.some(({ id }) => id === sheet.id);
      // A crash during recovery can leave the same work in two journals.
      if (twin && JSON.stringify([...edits]) === JSON.stringify([...(this.#edits.get(sheet.id) ?? [])])) continue;
      const id = twin ? `${sheet.id}+${sheets.length}` : sheet.id;
      sheets.push({ ...sheet, id });
      this.#edits.set(id, edits);
      if (connections.some((known) => known.id === sheet.connection)) continue;
      connections.push(...theirs.connections.filter((profile) => profile.id === sheet.connection));
    }
    this.#window = { ...ours, sheets, connections };
  }

  /** The shortest journal that gives this state. */
  text(): string {
    const window = this.#window;
    const records: JournalRecord[] = window ? [window] : [];
    for (const { id } of window?.sheets ?? []) {
      records.push({ type: 'edits', sheet: id, reset: true, rows: [...(this.#edits.get(id) ?? [])], continues: false });
    }
    return formatText(HEADER, {}, 0) + recordLines(records);
  }

  workbook(): OpenWorkbook | null {
    if (!this.#window) return null;
    const { connections, sheets, activeSheet, path, modified } = this.#window;
    const withEdits = sheets.map((sheet) => {
      // By number, which is the order that new rows were added in.
      const rows = [...(this.#edits.get(sheet.id) ?? [])].sort(([a], [b]) => a - b);
      return { ...sheet, edits: rows.map(([, edit]) => edit) };
    });
    return { workbook: { connections, sheets: withEdits, activeSheet }, path, modified };
  }

  #apply(record: JournalRecord): void {
    if (record.type === 'window') {
      this.#window = record;
      return;
    }
    const edits = (!record.reset && this.#edits.get(record.sheet)) || new Map<number, StoredEdit>();
    this.#edits.set(record.sheet, edits);
    for (const [row, edit] of record.rows) {
      if (edit) edits.set(row, edit);
      else edits.delete(row);
    }
  }
}
