// The cases of builder.ts, and one that allocates.

import { pool } from "../../assembly";
import { show, start } from "./builder";

export * from "./builder";

/** Makes garbage, for the runtimes that collect it. */
export function besideGarbage(): void {
  start();
  const text = pool.string("");
  const array = pool.array().append(text);
  for (let i = 0; i < 50_000; i++) text.set("reading " + i.toString());
  show(array);
}
