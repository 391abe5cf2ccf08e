import { sameName } from '../../common/names.ts';
import type { EventName } from './events.ts';
import type { HandlerRow } from './rows.ts';

/** The handlers rows of one object. */
export class Rules {
  readonly rows: HandlerRow[];

  constructor(rows: HandlerRow[]) {
    this.rows = rows;
  }

  all(...events: readonly EventName[]): HandlerRow[] {
    return this.rows.filter(({ event }) => event !== undefined && events.includes(event));
  }

  /** The rule for the object as a whole. */
  table(event: EventName): HandlerRow | undefined {
    return this.rows.find((row) => row.event === event && row.column === null);
  }

  /** The rule for one column or parameter. */
  column(name: string, ...events: readonly EventName[]): HandlerRow | undefined {
    const rows = this.all(...events);
    return (
      rows.find(({ column }) => column === name) ?? rows.find(({ column }) => column !== null && sameName(column, name))
    );
  }

  /** The rule for a column, or for all. */
  covering(name: string, event: EventName): HandlerRow | undefined {
    return this.column(name, event) ?? this.table(event);
  }
}
