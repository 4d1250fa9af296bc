import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** The paths of the files that a Markdown page links to. */
export const linksIn = (page) =>
  Array.from(readFileSync(page, "utf8").matchAll(/\]\((?!https:)([^)#]+)/g), (match) =>
    join(dirname(page), match[1]),
  );
