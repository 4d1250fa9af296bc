// Draws speed ratios as bars on a logarithmic scale, from the line where we tie.

import type { Result } from "./race.js";

/** Okabe and Ito's, which the colour-blind can tell apart. */
const COLORS = ["#0072b2", "#56b4e9", "#cc79a7", "#009e73", "#d55e00"];
const [LEFT, TIE, DOUBLING, BAR, TOP, WIDTH] = [290, 470, 52, 9, 72, 780];

const escape = (text: string): string =>
  text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const xOf = (ratio: number): number => Math.round(TIE + DOUBLING * Math.log2(ratio));
const label = (x: number, y: number, text: string, more = ""): string =>
  `<text x="${x}" y="${y}" ${more}>${escape(text)}</text>`;

/** The first host has every row. */
export function chart(columns: [string, Result[]][]): string {
  const rows = columns[0]![1];
  const ROW = BAR * (columns.length + 1);
  const bottom = TOP + ROW * rows.length;
  const parts = [`<rect width="${WIDTH}" height="${bottom + 30}" fill="#fff"/>`];
  parts.push(label(12, 24, "Times as fast as JSON.stringify", 'font-size="15" font-weight="bold"'));
  for (const ratio of [0.125, 0.25, 0.5, 1, 2, 4, 8, 16]) {
    const stroke = ratio === 1 ? "#333" : "#ddd";
    parts.push(`<path d="M${xOf(ratio)} ${TOP - 8}V${bottom}" stroke="${stroke}"/>`);
    parts.push(label(xOf(ratio), bottom + 18, `${ratio}×`, 'text-anchor="middle"'));
  }
  rows.forEach(({ name }, row) =>
    parts.push(label(LEFT, TOP + ROW * row + ROW / 2, name, 'text-anchor="end"')),
  );

  columns.forEach(([host, results], column) => {
    const fill = `fill="${COLORS[column]!}"`;
    parts.push(label(12 + 150 * column, 48, `■ ${host}`, fill));
    results.forEach(({ name, value }) => {
      const row = rows.findIndex((other) => other.name === name);
      const [x, y] = [xOf(value), TOP + ROW * row + BAR * column];
      parts.push(
        `<rect x="${Math.min(x, TIE)}" y="${y}" width="${Math.abs(x - TIE)}" height="${BAR - 1}" ${fill}/>`,
      );
      parts.push(
        label(Math.max(x, TIE) + 5, y + BAR - 1, `${value.toPrecision(2)}×`, 'font-size="9"'),
      );
    });
  });
  const size = `viewBox="0 0 ${WIDTH} ${bottom + 30}" font-family="sans-serif" font-size="13"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size}>\n${parts.join("\n")}\n</svg>\n`;
}
