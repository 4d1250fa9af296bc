// Runs the logger of docs/recipes.md.

import { expect, test } from "vitest";
import { logLine } from "../../examples/recipes/log.mjs";

test("an error keeps its cause and its fields, and a cycle is named", () => {
  const job = { id: 7n, tags: new Set(["new"]) };
  job.error = Object.assign(new Error("failed", { cause: new RangeError("too hot") }), { job });
  const cause = { name: "RangeError", message: "too hot" };
  const error = { name: "Error", message: "failed", job: "[Circular]", cause };
  expect(JSON.parse(logLine({ job, tags: job.tags }))).toEqual({
    job: { id: 7, tags: ["new"], error },
    tags: ["new"],
  });
});

test("a small field survives after large ones", () => {
  const line = logLine({ prompt: "x".repeat(1e6), file: Buffer.alloc(2e7), status: 500 });
  expect(JSON.parse(line)).toEqual({
    prompt: `${"x".repeat(100)}…`,
    file: "[20000000 bytes]",
    status: 500,
  });
});
