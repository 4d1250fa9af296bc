// Drives WebKitGTK, which has no headless mode, with as much of Puppeteer's page as the tests use.

import { spawn } from "node:child_process";
import { vi } from "vitest";
import { browser, driver, freePort } from "./hosts.js";

export async function launchWebKit() {
  const { Builder, By } = await driver("selenium-webdriver");
  const port = await freePort();
  const command = [browser("WebKitWebDriver", "webkit2gtk-driver"), `--port=${port}`];
  const options = { stdio: "ignore", detached: true };
  const server = spawn(
    browser("xvfb-run", "xvfb xauth"),
    ["--auto-servernum", ...command],
    options,
  );
  const url = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => fetch(`${url}/status`), 30_000);
  const session = await new Builder()
    .usingServer(url)
    .withCapabilities({ browserName: "MiniBrowser" })
    .build();
  const page = {
    goto: (address) => session.get(address),
    evaluate: async (code) => (await session.executeScript(`return ${code}`)) ?? undefined,
    type: (selector, text) => session.findElement(By.css(selector)).sendKeys(text),
    click: (selector) => session.findElement(By.css(selector)).click(),
    close: () => session.get("about:blank"),
  };
  return {
    newPage: () => page,
    close: () => session.quit().finally(() => process.kill(-server.pid)),
  };
}
