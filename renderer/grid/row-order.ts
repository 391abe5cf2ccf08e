/**
 * AG Grid puts its rows in order before it drops those that have scrolled out at the top. So it would move every row
 * that stays, and the browser would style and lay out all their cells again. This moves the leaving ones instead.
 */
export function spareStayingRows(grid: HTMLElement): void {
  const rows = grid.querySelector('.ag-grid-scrolling-container');
  if (!rows) return;
  rows.prepend = (first: Node): void => {
    if (first.parentNode !== rows) rows.insertBefore(first, rows.firstChild);
    while (rows.firstChild && rows.firstChild !== first) rows.append(rows.firstChild);
  };
}
