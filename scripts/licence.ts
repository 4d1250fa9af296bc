// Writes the licence of the loader, which the bundles hold. Its own package has no copy, so the
// texts come from the compiler's package, which is published from the same repository.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const PREFACE = `The JavaScript in this folder includes @assemblyscript/loader, with one change: its
TextDecoder is an empty class. The loader's notice and licence follow.
`;

const texts = ["NOTICE", "LICENSE"].map((name) =>
  readFileSync(`node_modules/assemblyscript/${name}`, "utf8"),
);
mkdirSync("build", { recursive: true });
writeFileSync("build/LICENSE-loader.txt", [PREFACE, ...texts].join("\n"));
