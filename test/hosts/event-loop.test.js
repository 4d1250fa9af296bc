// A stream that is drained lets timers and sockets in, on each host.

import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject, test } from "vitest";
import { buildWorker, driver, run, tool } from "./hosts.js";

const env = { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };

test.each([
  ["this Node", () => [process.execPath]],
  ["the newest Node", () => [tool("node")]],
  ["Bun", () => [tool("bun")]],
  ["Deno", () => [tool("deno"), "run", "--allow-net=127.0.0.1"]],
])("on %s, a timer waits for one turn of a stream, and a client for a few", (_, command) => {
  const [program, ...flags] = command();
  const { timer, client } = JSON.parse(
    run(inject("app"), program, [...flags, "drain.js"], { env }),
  );
  // A turn comes after 1 MiB at the latest.
  expect(timer).toBeLessThan(1.1);
  expect(client).toBeLessThan(10);
});

const { compatibilityDate: NEWEST_DATE } = await driver("workerd");

// The middle date has `MessageChannel` but no `setImmediate`.
test.each(["2024-01-01", "2026-01-01", NEWEST_DATE])(
  "in workerd with the compatibility date %s, a timeout stops a long response",
  (date) => {
    const app = inject("app");
    buildWorker(join(app, "workerd-timeout.js"), join(app, "out"));
    const config = readFileSync(join(app, "workerd.capnp"), "utf8")
      .replace("2024-01-01", date)
      .replace("out/workerd.js", "out/workerd-timeout.js");
    writeFileSync(join(app, "timeout.capnp"), config);
    const { error, rows } = JSON.parse(run(app, tool("workerd"), ["test", "timeout.capnp"]));
    expect(error).toBe("TimeoutError");
    expect(rows).toBeLessThan(5e6);
  },
);
