import { readFileSync } from "node:fs";

function blocksOf(page) {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), "utf8");
  const matches = text.matchAll(/^```(\w+)\n([^]*?)^```/gm);
  return Array.from(matches, ([, language, code]) => ({ page, language, code }));
}

/** The block of code that starts with this line, in a page such as `docs/limits.md`. */
export function blockOf(page, firstLine) {
  const block = blocksOf(page).find(({ code }) => code.startsWith(firstLine));
  if (!block) throw new Error(`${page} has no block that starts with ${firstLine}`);
  return block.code;
}

/** The pages' examples in one language, each as [page, code]. Finding none is a failure. */
export function examplesIn(pages, language) {
  const blocks = pages.flatMap(blocksOf).filter((block) => block.language === language);
  if (!blocks.length) throw new Error(`The pages have no example in ${language}`);
  return blocks.map(({ page, code }) => [page, code]);
}

/** What an example must print: the text of each of its comments that starts with an arrow. */
export const promised = (code) =>
  Array.from(code.matchAll(/\/\/ → (.*\n)/g), (match) => match[1]).join("");

/** A recipe that has a file of its own, since it is too long for its page. */
export const recipeOf = (name) =>
  readFileSync(new URL(`../../examples/recipes/${name}`, import.meta.url), "utf8");
