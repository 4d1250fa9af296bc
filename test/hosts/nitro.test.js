// A production build of Nitro 3, which copies the files that it has traced, and runs them elsewhere.

import { spawn } from "node:child_process";
import { cpSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, inject, onTestFinished, test, vi } from "vitest";
import { EXPECTED, freePort, installed, run, tool } from "./hosts.js";

test("Nitro 3 loads the package with no configuration", async () => {
  const project = join(inject("app"), "nitro");
  symlinkSync(installed("nitro"), join(inject("app"), "node_modules/nitro"));
  run(project, tool("nitro"), ["build"]);

  const deployed = mkdtempSync(join(tmpdir(), "jemi-nitro-"));
  onTestFinished(() => rmSync(deployed, { recursive: true }));
  cpSync(join(project, ".output"), deployed, { recursive: true, verbatimSymlinks: true });

  const env = { ...process.env, HOST: "127.0.0.1", PORT: await freePort() };
  const server = spawn(process.execPath, ["server/index.mjs"], {
    cwd: deployed,
    env,
    stdio: "ignore",
  });
  onTestFinished(() => server.kill("SIGKILL"));
  const response = await vi.waitFor(() => fetch(`http://127.0.0.1:${env.PORT}/`), 30_000);
  expect([response.status, await response.json()]).toEqual([200, EXPECTED]);
});
