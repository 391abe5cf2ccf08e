/** A sheet holds this many rows, or this much of their data; past either, the database sorts and filters. */
export const MAX_SHEET_ROWS = 2_000_000;
export const MAX_SHEET_BYTES = 240 * 2 ** 20;

/** The most cells that one paste, fill, replace or copy may touch. */
export const MAX_GESTURE_CELLS = 2_000_000;

/** The largest file that can be put into a cell. */
export const MAX_CELL_BYTES = 100 * 2 ** 20;

/** The largest workbook or changes file. */
export const MAX_FILE_BYTES = 400 * 2 ** 20;
