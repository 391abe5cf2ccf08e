import { CalendarDays, ChevronDown, Clock, type LucideIcon, Maximize2 } from 'lucide-react';
import type { ColumnKind } from '../../common/catalog.ts';
import type { Sheet } from '../sheet/sheet.ts';

const OPENERS: Partial<Record<ColumnKind, LucideIcon>> = {
  enum: ChevronDown,
  date: CalendarDays,
  datetime: CalendarDays,
  time: Clock,
  json: Maximize2,
  bytes: Maximize2,
};

/** The icon of the button that opens the active cell's picker, if it has one. */
export function openerOf({ activePlace: place, state }: Sheet): LucideIcon | undefined {
  if (!place || state.data.lockReason(place.row, place.column) !== null) return undefined;
  const { list, code, type } = place.column;
  return list ? ChevronDown : code ? Maximize2 : OPENERS[type.kind];
}
