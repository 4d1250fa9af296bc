// A stream that is drained lets timers and sockets in, on each host.

import { expect, inject, test } from "vitest";
import { run, tool } from "./hosts.js";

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
