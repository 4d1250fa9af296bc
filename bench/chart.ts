// Draws the README's chart: a few speed ratios, won and lost, as bars on a logarithmic scale.

import type { Result } from "./race.js";

/** The jobs to draw, each with a label for a reader who has not seen the benchmark. */
const JOBS = {
  "an Arrow table of orders": "An Arrow table, with nulls and strings",
  "rows with two dates, as one array": "Rows with two dates",
  "rows with a quoted 64-bit id and a date": "Rows with a 64-bit id and a date",
  frame: "Numbers in a fixed shape",
  "people as one array": "Rows with short strings, no dates",
  "twitter.json": "A document of plain strings",
  "one person a call": "One small object a call",
};
const HOSTS = /^(Node|Chromium) /;
/** Three of Okabe and Ito's colors, which the color-blind can tell apart. */
const COLORS = ["#56b4e9", "#0072b2", "#e69f00"];
const TICKS = { "¼": 0.25, "½": 0.5, "1": 1, "2": 2, "4": 4, "8": 8, "16": 16 };

// The layout, in pixels.
const WIDTH = 720;
const MARGIN = 20;
const TOP = 100;
const BAR = 14;
const TIE = 400;
const DOUBLING = 60;

const escape = (text: string): string =>
  text.replace(/[&<>]/g, (mark) => `&#${mark.charCodeAt(0)};`);
const xOf = (ratio: number): number => Math.round(TIE + DOUBLING * Math.log2(ratio));
const label = (x: number, y: number, text: string, more = ""): string =>
  `<text x="${x}" y="${y}" ${more}>${escape(text)}</text>`;

function bar(ratio: number, y: number, color: string): string[] {
  const x = xOf(ratio);
  const figure = `${ratio.toPrecision(2)}×`;
  const baseline = y + BAR - 3;
  return [
    `<rect x="${Math.min(x, TIE)}" y="${y}" width="${Math.abs(x - TIE)}" height="${BAR - 2}" fill="${color}"/>`,
    ratio < 1
      ? label(x - 5, baseline, figure, 'font-size="12" text-anchor="end"')
      : label(x + 5, baseline, figure, 'font-size="12"'),
  ];
}

export function chart(allColumns: [host: string, results: Result[]][]): string {
  const columns = allColumns.filter(([host]) => HOSTS.test(host));
  const rowHeight = BAR * (columns.length + 1);
  const bottom = TOP + rowHeight * Object.keys(JOBS).length;
  const height = bottom + 32;

  // The chart has its own background, since an image cannot tell whether its page is light or dark.
  const parts = [
    `<rect width="${WIDTH}" height="${height}" rx="8" fill="#fff"/>`,
    label(
      MARGIN,
      32,
      "Speed from values to bytes, relative to JSON.stringify",
      'font-size="17" font-weight="bold"',
    ),
    label(TIE - 8, TOP - 14, "← slower", 'text-anchor="end"'),
    label(TIE + 8, TOP - 14, "faster →"),
  ];
  for (const [text, ratio] of Object.entries(TICKS)) {
    const stroke = ratio === 1 ? "#333" : "#e4e4e4";
    parts.push(`<path d="M${xOf(ratio)} ${TOP - 8}V${bottom - 4}" stroke="${stroke}"/>`);
    parts.push(label(xOf(ratio), bottom + 14, `${text}×`, 'text-anchor="middle"'));
  }
  columns.forEach(([host], column) => {
    const x = MARGIN + 120 * column;
    parts.push(`<rect x="${x}" y="47" width="12" height="12" fill="${COLORS[column]!}"/>`);
    parts.push(label(x + 18, 58, host.replace(/\.\d+$/, "")));
  });
  Object.entries(JOBS).forEach(([job, text], row) => {
    const top = TOP + rowHeight * row;
    parts.push(label(MARGIN, top + (BAR * columns.length) / 2 + 4, text));
    columns.forEach(([host, results], column) => {
      const result = results.find(({ name }) => name === job);
      if (!result)
        throw new Error(`The chart needs "${job}" on ${host}: run every job, with --data`);
      parts.push(...bar(result.value, top + BAR * column, COLORS[column]!));
    });
  });

  const size = `width="${WIDTH}" viewBox="0 0 ${WIDTH} ${height}"`;
  const font = 'font-family="sans-serif" font-size="14" fill="#222"';
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${font}>\n${parts.join("\n")}\n</svg>\n`;
}
