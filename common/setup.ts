import type { Catalog, ForeignKey, ObjectName, Parameter } from './catalog.ts';
import type { Field } from './changes.ts';
import type { TableFormat } from './format/format.ts';
import type { Target } from './handlers/target.ts';
import type { SourceCommands } from './query.ts';
import type { OutsideRows } from './sources/outside.ts';

export const USER_EVENTS = ['Actions', 'ContextMenu', 'DoubleClick', 'SelectionChange'] as const;

/** A handler that the user sets off, as the window needs to know it. */
export interface Handler {
  /** The same in every session, so that a workbook can keep it. */
  id: string;
  event: (typeof USER_EVENTS)[number];
  column: string | null;
  name: string;
  /** It may hold `{Parameter}`. */
  label: string;
  comment: string | null;
  /** `query` stands for all the types that run SQL, and `link` for HTTP and `mailto:`. */
  kind: 'query' | 'link' | 'command' | 'separator' | 'refresh' | 'select' | 'show' | 'hide' | 'pdf' | 'report' | 'none';
  target: Target;
  /** The sheets or objects that it works on. */
  sheets: string[];
  /** Its parameters are shown for editing before it runs. */
  confirm: boolean;
  /** It is offered only where these have a value. */
  needs: string[];
  /** Why it cannot run here. */
  disabled?: string;
  origin: string;
}

/** A handler with its inputs filled in from the row, the sheet and the built-in values. */
export interface PreparedHandler {
  inputs: Parameter[];
  link?: string;
  /** The exact text of a command. */
  command?: string;
  /** Whether the user has already approved that text, or link, for this connection. */
  approved: boolean;
}

/** A setting in force, and the row of the configuration that it came from. */
export interface Fact {
  setting: string;
  column: string | null;
  value: string;
  origin: string;
}

export type SaveMode = 'none' | 'table' | 'code' | 'routines' | 'routine' | 'json' | 'merge' | 'change' | 'web';

export interface Setup {
  saving: {
    mode: SaveMode;
    /** The table that takes the changes, where one does. */
    table: ObjectName | null;
    /** It opens no transaction, so it cannot be saved together with another sheet. */
    alone: boolean;
    /** The objects, by folded name, that a save changes as far as is known. */
    writes: string[];
    /** The HTTP commands in force, in the mode `web`. */
    commands?: SourceCommands;
  };
  /** The table whose rows these are, if that is known, and the sheet's name for each of its columns. */
  anchor: { table: ObjectName; columns: [own: string, shown: string][] } | null;
  handlers: Handler[];
  format: TableFormat;
  /** The database can sort and filter the rows. */
  arranges: boolean;
  /** Where its rows come from a file or the web. */
  outside?: OutsideRows;
  /** What the user would have to approve for all its lists and formats to load. */
  unapproved?: string[];
  facts: Fact[];
  /** Rows of the configuration that could not be followed. */
  warnings: string[];
}

export interface ServerSheet {
  title: string;
  object: ObjectName;
  list: ObjectName | null;
  parameters: Field[];
  /** It has the keyboard when the workbook opens. */
  preferred?: boolean;
}

export interface ServerWorkbook {
  name: string;
  language: string | null;
  sheets: ServerSheet[];
}

export type ConfigKind = 'objects' | 'handlers' | 'parameters' | 'queries' | 'translations' | 'formats' | 'workbooks';

/** A catalog as the configuration shapes it. */
export interface ConfiguredCatalog extends Catalog {
  /** `members` are positions in `objects`. */
  queryLists: { object: ObjectName; label: string; members: number[] }[];
  languages: string[];
  workbooks: ServerWorkbook[];
  configTables: { object: ObjectName; kind: ConfigKind }[];
  warnings: string[];
}

/** A table whose foreign key leads to another. */
export interface Referrer {
  object: ObjectName;
  label: string;
  key: ForeignKey;
}

export interface LogEntry {
  /** Milliseconds since 1970. */
  at: number;
  sql: string;
  /** Null while it runs. */
  milliseconds: number | null;
  error?: string;
}
