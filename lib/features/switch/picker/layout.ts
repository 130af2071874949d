export interface Size {
  columns: number;
  rows: number;
}

export interface Layout {
  /** The entries, below the prompt and the header. */
  list: Size;
  /** Below its tab bar. Absent when hidden, or when there is no room. */
  preview?: Size;
  beside: boolean;
}

const BESIDE_FROM_COLUMNS = 150;
const PREVIEW_FROM_ROWS = 10;
export const DIVIDER = " │ ";

export function layoutOf({ columns, rows }: Size, entries: number, previewShown: boolean): Layout {
  // The prompt, the header and the key hints take a line each.
  const room = Math.max(1, rows - 3);
  if (!previewShown || rows < PREVIEW_FROM_ROWS) return { list: { columns, rows: room }, beside: false };
  if (columns >= BESIDE_FROM_COLUMNS) {
    const left = Math.floor(columns / 2);
    const preview = { columns: columns - left - DIVIDER.length, rows: rows - 2 };
    return { list: { columns: left, rows: room }, preview, beside: true };
  }
  const listed = Math.min(Math.max(entries, 3), Math.floor(room * 0.45));
  return { list: { columns, rows: listed }, preview: { columns, rows: room - listed - 1 }, beside: false };
}
