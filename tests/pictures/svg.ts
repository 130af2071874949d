// Draws a screen that tmux captured with its colours.
import { textWidth } from "../../lib/terminal/width.ts";

const [CELL, LINE, MARGIN] = [8.4, 20, 20];
const COLORS = ["#545d68", "#f47067", "#6bc46d", "#daaa3f", "#6cb6ff", "#dcbdfb", "#56d4dd", "#e6edf3"];

interface Pen {
  bold?: boolean;
  dim?: boolean;
  color?: string;
}

function changed(pen: Pen, code: number): Pen {
  if (code === 0) return {};
  if (code === 1) return { ...pen, bold: true };
  if (code === 2) return { ...pen, dim: true };
  if (code === 22) return { color: pen.color };
  return code >= 30 && code <= 39 ? { ...pen, color: COLORS[code - 30] } : pen;
}

function span(word: string, column: number, { bold, dim, color }: Pen) {
  const looks = [bold && 'font-weight="bold"', dim && 'fill-opacity=".6"', color && `fill="${color}"`].filter(Boolean);
  const text = word.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
  return `<tspan ${[`x="${Math.round(MARGIN + column * CELL)}"`, ...looks].join(" ")}>${text}</tspan>`;
}

export function drawScreen(screen: string, columns: number) {
  let pen: Pen = {};
  const lines = screen.split("\n").map((line, row) => {
    let [column, spans] = [0, ""];
    // A symbol may come from a font of another width, so each is placed by itself.
    for (const [part, codes] of line.matchAll(/\x1b\[([\d;]*)m|[!-~]+(?: [!-~]+)*|[^]/gu)) {
      if (codes !== undefined) pen = codes.split(";").map(Number).reduce(changed, pen);
      else {
        if (part !== " ") spans += span(part, column, pen);
        column += textWidth(part);
      }
    }
    return `<text y="${MARGIN + 12 + row * LINE}">${spans}</text>`;
  });
  const [width, height] = [Math.round(2 * MARGIN + columns * CELL), 1.5 * MARGIN + lines.length * LINE];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" ` +
    `font-family="Menlo, DejaVu Sans Mono, monospace" font-size="14" fill="#e6edf3">`,
    `<rect width="${width}" height="${height}" rx="8" fill="#161b22"/>`,
    ...lines,
    "</svg>\n",
  ].join("\n");
}
