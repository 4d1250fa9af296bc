import { readFileSync } from "node:fs";

/** The block of code that starts with this line, in a page such as `docs/limits.md`. */
export function blockOf(page, firstLine) {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), "utf8");
  const blocks = Array.from(text.matchAll(/^```\w+\n([^]*?)^```/gm), (match) => match[1]);
  const block = blocks.find((code) => code.startsWith(firstLine));
  if (!block) throw new Error(`${page} has no block that starts with ${firstLine}`);
  return block;
}
