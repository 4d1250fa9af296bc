// Lets one copy of the declarations serve `require` and `import`. They count as CommonJS, which an ES
// module can export again.

import { writeFile } from "node:fs/promises";

await writeFile("build/types/package.json", '{ "type": "commonjs" }\n');
await writeFile("build/index.d.ts", 'export * from "./types/bindings/index.js";\n');
