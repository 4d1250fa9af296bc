// Writes the command's help and version as bytes, which take half the room of an AssemblyScript string.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const { version } = JSON.parse(readFileSync("package.json", "utf8")) as { version: string };

function constant(name: string, text: string): string {
  return `export const ${name} = memory.data<u8>([${[...Buffer.from(text), 0].join()}]);\n`;
}

mkdirSync("build", { recursive: true });
writeFileSync(
  "build/command-texts.ts",
  constant("HELP", readFileSync("assembly/command/help.txt", "utf8")) +
    constant("VERSION", `jemi ${version}\n`),
);
