// The emitter alone, on documents that are already built. That is no whole job, so it has
// no ratio against JSON.stringify; it shows what the output options cost.

import { createPool } from "jemi-wasm";
import { documents } from "../../data.js";
import { target } from "../../host.js";
import { compare } from "../../race.js";

for (const { name, value, capacities } of documents) {
  const tree = createPool(capacities).from(value);
  await compare(`the emitter alone, ${name}`, () => tree.emitInto(target), {
    html: () => tree.emitInto(target, { html: true }),
    indent: () => tree.emitInto(target, { indent: 2 }),
  });
}
