export interface Period {
  label: string;
  from: string;
  to: string;
}

const day = (year: number, month: number, date: number): string =>
  new Date(Date.UTC(year, month, date)).toISOString().slice(0, 10);

/** The ready-made periods around a day, in groups. `hide` may name `weeks`, `years` and `thismonth`. */
export function periodsAround(today: string, hide: string[], firstWeekday = 1): Period[][] {
  const [year = 0, monthNumber = 1, date = 1] = today.split('-').map(Number);
  const month = monthNumber - 1;
  const weekStart = date - ((new Date(`${today}T00:00:00Z`).getUTCDay() - firstWeekday + 7) % 7);
  const days = (label: string, first: number, count: number): Period => ({
    label,
    from: day(year, month, first),
    to: day(year, month, first + count - 1),
  });
  const months = (label: string, first: number, count: number): Period => ({
    label,
    from: day(year, first, 1),
    to: day(year, first + count, 0),
  });
  const quarter = month - (month % 3);
  return [
    [days('Today', date, 1), days('Yesterday', date - 1, 1)],
    hide.includes('weeks') ? [] : [days('This week', weekStart, 7), days('Last week', weekStart - 7, 7)],
    [...(hide.includes('thismonth') ? [] : [months('This month', month, 1)]), months('Last month', month - 1, 1)],
    [months('This quarter', quarter, 3), months('Last quarter', quarter - 3, 3)],
    hide.includes('years') ? [] : [months('This year', 0, 12), months('Last year', -12, 12)],
  ].filter((group) => group.length > 0);
}
