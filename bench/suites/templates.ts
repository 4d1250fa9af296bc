// Whole jobs through nodes: setting or building them is part of the time.

import { createPool } from "jemi-wasm";
import { documents } from "../data.js";
import { PRECISE, READINGS, frameOf } from "../frame.js";
import { native } from "../peers.js";
import { target } from "../host.js";
import { race } from "../race.js";
import { meetOtherShapes } from "../shapes.js";

meetOtherShapes();

const frame = frameOf(READINGS, false);
await race("frame", frame.ours, {
  ...native(frame.object),
  "a template literal": frame.literal,
});
const hard = frameOf(PRECISE, true);
await race("frame, 17 digits and changing strings", hard.ours, {
  ...native(hard.object),
  "a template literal": hard.literal,
});

const small = createPool();
await race(
  "jemi's nested example, built anew",
  (i) => {
    const full = i & 255;
    small.reset();
    const colors = small.object(
      "yellow",
      small.array(full, full, 0),
      "cyan",
      small.array(0, full, full),
      "magenta",
      small.array(full, 0, full),
    );
    return small.object("colors", colors).emitInto(target);
  },
  native((i) => {
    const full = i & 255;
    return { colors: { yellow: [full, full, 0], cyan: [0, full, full], magenta: [full, 0, full] } };
  }),
);

for (const { name, value, capacities } of documents) {
  const pool = createPool(capacities);
  await race(
    `${name}, built and emitted`,
    () => (pool.reset(), pool.from(value).emitInto(target)),
    native(() => value),
  );
}
