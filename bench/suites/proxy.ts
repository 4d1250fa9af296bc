// How much of its speed on plain records the library keeps if it has met a proxy. The engine must meet
// the proxy before it compiles the code, so a second copy of the library stands for a page with none.

import * as first from "jemi-wasm";
import { people } from "../data.js";
import { importSecondCopy, target } from "../host.js";
import { duration, isWanted, report, time } from "../race.js";

const NAME = "speed on people that is kept after a proxy";

if (isWanted(NAME)) {
  const second = await importSecondCopy();
  for (let round = 0; round < 2000; round++) {
    first.encodeInto([new Proxy({ a: 1 }, {}), { b: 2 }], target);
    second.encodeInto([{ a: 1 }, { b: 2 }], target);
  }
  const [after, without] = await time([
    () => first.encodeInto(people, target),
    () => second.encodeInto(people, target),
  ]);
  const detail = `${duration(after!)} to ${duration(without!)}`;
  report({ name: NAME, value: without! / after!, unit: "", detail });
}
