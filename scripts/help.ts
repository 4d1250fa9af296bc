// Writes the command's help as bytes, which take half the room of an AssemblyScript string.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const bytes = [...readFileSync("assembly/command/help.txt"), 0];
mkdirSync("build", { recursive: true });
writeFileSync("build/help.ts", `export const HELP = memory.data<u8>([${bytes.join()}]);\n`);
