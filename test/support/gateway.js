import { expect } from "vitest";
import { range } from "./expect.js";

/** The cycle whose reading has a name that is not UTF-8. */
const GARBLED = 17;

/** Checks the output of examples/assembly/gateway.ts, whose packs are resolved as RFC 8428 says. */
export function expectAllReadings(output, packBytes = 256) {
  const packs = output.trimEnd().split("\n");
  const readings = packs.flatMap((pack) => {
    const records = JSON.parse(pack);
    const { bn, bt, bu } = records[0];
    return records.map(({ n, t = 0, v, ut }) => [bn + n, bt + t, v, bu, ut]);
  });
  expect(readings).toEqual(
    range(100)
      .filter((cycle) => cycle !== GARBLED)
      .map((cycle) => [
        "urn:dev:ow:10e2073a01080063:temp",
        1_766_000_000 + 10 * cycle,
        Number((20 + (cycle % 50) / 7).toFixed(1)),
        "Cel",
        cycle % 3 ? undefined : 10,
      ]),
  );
  expect(JSON.parse(packs.at(-1))[0].lost).toBe(1);
  const longest = Math.max(...packs.map((pack) => Buffer.byteLength(pack)));
  const room = packBytes - longest;
  expect([room >= 0, room < ',{"t":100,"ut":10,"n":"temp","v":20.0}'.length]).toEqual([true, true]);
}
