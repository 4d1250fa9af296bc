// Finishes the declarations that tsc has written to build/types/.

import { readdir, rm, writeFile } from "node:fs/promises";
import { resolve } from "node:path";
import ts from "typescript";

// One copy serves `require` and `import`. It counts as CommonJS, which an ES module can export again.
await writeFile("build/types/package.json", '{ "type": "commonjs" }\n');
await writeFile("build/index.d.ts", 'export * from "./types/bindings/index.js";\n');

// tsc declares every file, but users need only those that the public names refer to.
const program = ts.createProgram([resolve("build/index.d.ts")], { noLib: true, types: [] });
for (const name of await readdir("build/types", { recursive: true })) {
  const path = resolve("build/types", name);
  if (name.endsWith(".d.ts") && !program.getSourceFile(path)) await rm(path);
}
