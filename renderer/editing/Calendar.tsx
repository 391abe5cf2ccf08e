import { ChevronLeft, ChevronRight } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import type { Locale } from '../../common/locale/locale.ts';
import { daysInMonth, isoDate } from '../../common/values/temporal-text.ts';
import { IconButton } from '../ui/fields.tsx';

export function today(): string {
  const now = new Date();
  return isoDate(now.getFullYear(), now.getMonth() + 1, now.getDate());
}

/** Months since the year 0. */
function monthOf(date: string): number {
  const [year = 0, month = 1] = date.split('-').map(Number);
  return year * 12 + month - 1;
}

function firstWeekday(locale: Locale): number {
  const info = new Intl.Locale(locale.tag) as { getWeekInfo?(): { firstDay: number } };
  return info.getWeekInfo?.().firstDay ?? 1;
}

/** `Date` serves only for names and weekdays here: what is picked is text. */
export function Calendar({
  date,
  locale,
  onPick,
}: {
  date: string | null;
  locale: Locale;
  onPick(date: string): void;
}): ReactElement {
  const [turned, setTurned] = useState({ from: date, by: 0 });
  const by = turned.from === date ? turned.by : 0;
  const shown = Math.max(12, monthOf(date ?? today()) + by);
  const [year, month] = [Math.floor(shown / 12), (shown % 12) + 1];
  const first = new Date(0);
  first.setUTCFullYear(Math.min(year, 9999), month - 1, 1);
  const name = (day: Date, options: Intl.DateTimeFormatOptions): string =>
    day.toLocaleDateString(locale.tag, { ...options, calendar: 'gregory', timeZone: 'UTC' });
  const weekStart = firstWeekday(locale);
  // 2001 began on a Monday.
  const weekdays = Array.from({ length: 7 }, (_, index) => new Date(Date.UTC(2001, 0, weekStart + index)));
  const days = Array.from({ length: daysInMonth(year, month) }, (_, index) => isoDate(year, month, index + 1));
  return (
    <div className="calendar">
      <header>
        <IconButton
          icon={ChevronLeft}
          label="Previous month"
          tabIndex={-1}
          onClick={() => setTurned({ from: date, by: by - 1 })}
        />
        <strong>{name(first, { month: 'long', year: 'numeric' })}</strong>
        <IconButton
          icon={ChevronRight}
          label="Next month"
          tabIndex={-1}
          onClick={() => setTurned({ from: date, by: by + 1 })}
        />
      </header>
      <div className="days">
        {weekdays.map((day) => (
          <span key={day.getTime()}>{name(day, { weekday: 'narrow' })}</span>
        ))}
        {days.map((day, index) => (
          <button
            key={day}
            type="button"
            tabIndex={-1}
            aria-label={day}
            aria-pressed={day === date}
            aria-current={day === today() ? 'date' : undefined}
            style={index === 0 ? { gridColumnStart: ((first.getUTCDay() - weekStart + 7) % 7) + 1 } : undefined}
            onClick={() => onPick(day)}
          >
            {index + 1}
          </button>
        ))}
      </div>
      <button type="button" className="button quiet small" tabIndex={-1} onClick={() => onPick(today())}>
        Today
      </button>
    </div>
  );
}
