// Packs the package, and installs it in an application outside the checkout.

import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readdirSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

export default function setup({ provide }) {
  const app = realpathSync(mkdtempSync(join(tmpdir(), "jemi-hosts-")));
  execFileSync("npm", ["pack", "--pack-destination", app], { stdio: "pipe" });
  const tarball = join(app, readdirSync(app)[0]);

  cpSync(join(import.meta.dirname, "app"), app, { recursive: true });
  writeFileSync(join(app, "package.json"), '{ "private": true, "type": "module" }');
  execFileSync("npm", ["install", "--prefer-offline", tarball], { cwd: app, stdio: "pipe" });

  provide("app", app);
  provide("tarball", tarball);
  return () => rmSync(app, { recursive: true });
}
