import { z } from 'zod';
import {
  type JournalRecord,
  journalRecordSchema,
  type OpenWorkbook,
  type SheetHead,
  type StoredEdit,
} from '../../common/workbook.ts';
import { sameDatabase } from '../connections/identity.ts';
import { type Format, formatText, parseFormat } from '../storage/format.ts';

type WindowRecord = Extract<JournalRecord, { type: 'window' }>;

/** The first line of a journal. Each further line is a record. */
const HEADER: Format<object> = { id: 'dbedit-journal', noun: 'journal', version: 1, schema: z.object({}) };
const HEADER_LINE = formatText(HEADER, {}, 0);

/** Keeps a line far below the longest string that JavaScript can hold. */
const ROWS_PER_LINE = 1000;

export function recordLines(records: JournalRecord[]): Buffer {
  return Buffer.concat(records.map((record) => Buffer.from(`${JSON.stringify(record)}\n`)));
}

function unusedId(wanted: string, taken: { id: string }[]): string {
  return taken.some(({ id }) => id === wanted) ? unusedId(`${wanted}+`, taken) : wanted;
}

/** Whether `id` is `wanted`, or was made from it by `unusedId`. */
function standsFor(id: string, wanted: string): boolean {
  return id === wanted.padEnd(id.length, '+');
}

/** What a journal's records add up to. */
export class JournalState {
  #window: WindowRecord | null = null;
  readonly #edits = new Map<string, Map<number, StoredEdit>>();
  /** Lines that could not be read, not counting a last one that a crash cut short. */
  damagedLines = 0;

  static read(bytes: Buffer, path: string): JournalState {
    const state = new JournalState();
    let start = bytes.indexOf('\n') + 1;
    const header = bytes.toString('utf8', 0, start || bytes.length);
    if (!HEADER_LINE.startsWith(header)) parseFormat(HEADER, header, path);
    let group: JournalRecord[] = [];
    for (let end = bytes.indexOf('\n', start); end >= 0; start = end + 1, end = bytes.indexOf('\n', start)) {
      try {
        const record = journalRecordSchema.parse(JSON.parse(bytes.toString('utf8', start, end)));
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
    const first = this.#window === null;
    this.#window ??= { ...theirs, sheets: [], connections: [...theirs.connections] };
    const ours = this.#window;
    for (const sheet of theirs.sheets) {
      const rows = other.#rows(sheet.id);
      if (!first && rows.length === 0 && sheet.source.kind !== 'sql') continue;
      const connection = this.#connectionFor(ours, theirs, sheet.connection);
      // A crash during recovery can leave the same work in two journals, and new rows must not come back twice.
      const twins = first ? [] : ours.sheets.filter((own) => standsFor(own.id, sheet.id));
      if (twins.some((own) => own.connection === connection && this.#work(own) === other.#work(sheet))) continue;
      const id = unusedId(sheet.id, ours.sheets);
      ours.sheets.push({ ...sheet, id, connection });
      ours.modified ||= !first;
      this.#edits.set(id, new Map(rows));
    }
  }

  /** The shortest journal that gives this state. */
  bytes(): Buffer {
    const records: JournalRecord[] = this.#window ? [this.#window] : [];
    for (const sheet of this.#edits.keys()) {
      const all = this.#rows(sheet);
      for (let at = 0; at < all.length; at += ROWS_PER_LINE) {
        const rows = all.slice(at, at + ROWS_PER_LINE);
        records.push({ type: 'edits', sheet, reset: at === 0, rows, continues: false });
      }
    }
    return Buffer.concat([Buffer.from(HEADER_LINE), recordLines(records)]);
  }

  workbook(): OpenWorkbook | null {
    if (!this.#window) return null;
    const { connections, sheets, activeSheet, names, language, path, modified } = this.#window;
    const withEdits = sheets.map((sheet) => ({ ...sheet, edits: this.#rows(sheet.id).map(([, edit]) => edit) }));
    return { workbook: { connections, sheets: withEdits, activeSheet, names, language }, path, modified };
  }

  /** By number, which is the order that new rows were added in. */
  #rows(sheet: string): [number, StoredEdit][] {
    return [...(this.#edits.get(sheet) ?? [])].sort(([a], [b]) => a - b);
  }

  #work({ id, source, draft }: SheetHead): string {
    return JSON.stringify([source, draft, this.#rows(id).map(([, edit]) => edit)]);
  }

  /** Two windows may know different databases by one id, and edits have to stay with their own. */
  #connectionFor(ours: WindowRecord, theirs: WindowRecord, wanted: string): string {
    const profile = theirs.connections.find(({ id }) => id === wanted);
    if (!profile) return wanted;
    const known = ours.connections.find((own) => standsFor(own.id, wanted) && sameDatabase(own, profile));
    if (known) return known.id;
    const id = unusedId(wanted, ours.connections);
    ours.connections.push({ ...profile, id });
    return id;
  }

  #apply(record: JournalRecord): void {
    if (record.type === 'window') {
      // A closed sheet's edits were discarded, and must not return if its workbook is opened again.
      for (const { id } of this.#window?.sheets ?? []) {
        if (!record.sheets.some((sheet) => sheet.id === id)) this.#edits.delete(id);
      }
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
