// Documents that are built anew for each emit, as jemi has it.

import type { ArrayNode, Pool } from "jemi-wasm";
import { EPOCH } from "./data.js";
import { target } from "./host.js";
import type { Work } from "./race.js";

export const TIME = new Date(EPOCH);

export function jobsIn(pool: Pool): Record<"nested" | "nestedOfNodes" | "report", Work> {
  const nestedBy = (color: (r: number, g: number, b: number) => ArrayNode) => (i: number) => {
    const full = i & 255;
    pool.reset();
    const [yellow, cyan] = [color(full, full, 0), color(0, full, full)];
    const colors = pool.object("yellow", yellow, "cyan", cyan, "magenta", color(full, 0, full));
    return pool.object("colors", colors).emitInto(target);
  };
  return {
    nested: nestedBy((r, g, b) => pool.array(r, g, b)),
    nestedOfNodes: nestedBy((r, g, b) =>
      pool.array(pool.integer(r), pool.integer(g), pool.integer(b)),
    ),
    report(i): number {
      pool.reset();
      const [report, samples] = [pool.object(), pool.array()];
      report.add("device", "pump-7").add("at", TIME).add("ok", true).add("error", null);
      report.add("samples", samples);
      for (let index = 0; index < 8; index++) samples.append(i + index / 2);
      return report.emitInto(target);
    },
  };
}
