import {
  cpSync,
  existsSync,
  mkdirSync,
  readFileSync,
  readdirSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { describe, expect, inject, test } from "vitest";
import { linksIn } from "../support/links.js";
import { blockOf, examplesIn, promised } from "../support/blocks.js";
import { EXPECTED, buildWorker, root, run, tool } from "./hosts.js";

const app = inject("app");
const node = () => process.execPath;
const newest = () => tool("node");
const quiet = { env: { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" } };

test.each([
  ["this Node, by import", node, ["import.js"]],
  ["this Node, by require", node, ["require.cjs"]],
  [
    "this Node, by require of the CommonJS build",
    node,
    ["--no-experimental-require-module", "require.cjs"],
  ],
  ["the newest Node, by import", newest, ["import.js"]],
  ["the newest Node, by require", newest, ["require.cjs"]],
  ["Deno", () => tool("deno"), ["run", "import.js"]],
  ["Bun", () => tool("bun"), ["import.js"]],
])("the package gives the same documents in %s", (_, host, parameters) => {
  expect(JSON.parse(run(app, host(), parameters, quiet))).toEqual(EXPECTED);
});

describe("import and require share one copy, so nodes and wrappers pass between them", () => {
  const JSON_OF_BOTH = "[1,[2]]\n";

  test.each([
    ["Node", node, []],
    ["Bun", () => tool("bun"), []],
    ["Deno", () => tool("deno"), ["run", "--allow-read"]],
  ])("import and require share one copy in %s", (_, host, flags) => {
    expect(run(app, host(), [...flags, "both.js"], quiet)).toBe(JSON_OF_BOTH);
  });

  test.each([
    { platform: "neutral" },
    { platform: "browser" },
    { platform: "browser", conditions: ["mine"] },
    { platform: "node" },
    { platform: "node", conditions: ["mine"] },
  ])("import and require share one copy in a bundle for %j", (options) => {
    const outfile = join(app, "out/both.mjs");
    const entryPoints = [join(app, "both.js")];
    buildSync({ entryPoints, bundle: true, format: "esm", outfile, ...options });
    expect(readFileSync(outfile, "utf8").match(/"0061736d01/g)).toHaveLength(1);
    expect(run("/", node(), [outfile])).toBe(JSON_OF_BOTH);
  });
});

test("the bin refuses to run under Deno, which would hide a failed write", () => {
  const bin = "node_modules/jemi-wasm/build/bin.cjs";
  expect(() => run(app, tool("deno"), ["run", "-A", bin, "1"], quiet)).toThrow("with Node");
});

test.each(["cjs", "esm"])("a server bundle runs in the format %s", (format) => {
  const outfile = join(app, `out/server.${format[0] === "c" ? "cjs" : "mjs"}`);
  buildSync({
    entryPoints: [join(app, "import.js")],
    bundle: true,
    platform: "node",
    format,
    outfile,
  });
  expect(JSON.parse(run("/", node(), [outfile]))).toEqual(EXPECTED);
});

test.each([
  ["node", true],
  ["jsdom", false],
  ["jsdom", true],
])("the package runs in Jest's %s environment, with streams: %s", (environment, hasStreams) => {
  writeFileSync(join(app, "jest.setup.cjs"), blockOf("docs/hosts.md", "// jest.setup.cjs"));
  const config = {
    rootDir: app,
    testMatch: ["<rootDir>/in-jest.cjs"],
    testEnvironment: join(root, "test/hosts/node_modules", `jest-environment-${environment}`),
    setupFiles: environment === "jsdom" && hasStreams ? ["./jest.setup.cjs"] : [],
  };
  const flags = ["--json", "--config", JSON.stringify(config), "-t", hasStreams ? "." : "^whole"];
  const report = JSON.parse(run(app, tool("jest"), flags));
  expect(report).toMatchObject({ numPassedTests: hasStreams ? 3 : 1, numFailedTests: 0 });
});

test("the package runs in workerd, which may not compile bytes", () => {
  buildWorker(join(app, "workerd.js"), join(app, "out"));
  expect(JSON.parse(run(app, tool("workerd"), ["test", "workerd.capnp"]))).toEqual(EXPECTED);
});

function expectReadmeExamplesToRun(project) {
  for (const [, code] of examplesIn(["README.md"], "js")) {
    writeFileSync(join(project, "example.mjs"), code);
    expect(run(project, node(), ["example.mjs"])).toBe(promised(code));
  }
  expect(run(project, "node_modules/.bin/jemi", ['{"temp":$1}', "21.5"])).toBe('{"temp":21.5}\n');
}

test("the README's examples run with the package from its tarball", () =>
  expectReadmeExamplesToRun(app));

test("the package takes at most 3.3 MB", () => {
  const folder = join(app, "node_modules/jemi-wasm");
  const entries = readdirSync(folder, { recursive: true }).map((name) =>
    statSync(join(folder, name)),
  );
  const bytes = entries.reduce((sum, entry) => sum + (entry.isFile() ? entry.size : 0), 0);
  expect(bytes).toBeLessThanOrEqual(3_300_000);
});

test.each([
  ["jemi-wasm", "--no-enable-source-maps", /at checkOptions \(.*build\/index\.js:/],
  ["jemi-wasm", "--enable-source-maps", /jemi-wasm\/bindings\/checks\.ts:/],
  ["jemi-wasm/build/jemi.min.js", "--enable-source-maps", /jemi-wasm\/bindings\/checks\.ts:/],
])("a stack trace from %s is readable with %s", (entry, flag, frame) => {
  const code = `import { stringify } from "${entry}"; stringify(1, { unknown: true });`;
  expect(() => run(app, node(), [flag, "--input-type=module", "-e", code])).toThrow(frame);
  expect(existsSync(join(app, "node_modules/jemi-wasm/bindings/checks.ts"))).toBe(true);
});

test("the package can be installed from a git URL", { timeout: 600_000 }, () => {
  const [repository, user] = [join(app, "repository"), join(app, "from-git")];
  // A repository of the working tree, so that uncommitted changes are tested too.
  for (const file of run(root, "git", ["ls-files", "-co", "--exclude-standard"])
    .trim()
    .split("\n")) {
    if (existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"];
  for (const command of [["init"], ["add", "."], [...identity, "commit", "-m", "Test"]]) {
    run(repository, "git", command);
  }
  mkdirSync(user);
  writeFileSync(join(user, "package.json"), '{ "private": true, "type": "module" }');
  // As on Windows, where git turns each LF into CRLF unless the repository forbids that.
  const autocrlf = {
    GIT_CONFIG_COUNT: 1,
    GIT_CONFIG_KEY_0: "core.autocrlf",
    GIT_CONFIG_VALUE_0: true,
  };
  run(user, "npm", ["install", "--prefer-offline", `git+file://${repository}`], {
    env: { ...process.env, ...autocrlf },
  });
  expect(run(user, "node_modules/.bin/jemi", ["--help"])).not.toContain("\r");
  expectReadmeExamplesToRun(user);
  for (const file of ["import.js", "run.js", "documents.js"])
    cpSync(join(app, file), join(user, file));
  expect(existsSync(join(user, "node_modules/jemi-wasm/build/index.js"))).toBe(true);
  expect(JSON.parse(run(user, node(), ["import.js"]))).toEqual(EXPECTED);
});

test("publint and arethetypeswrong find nothing", () => {
  expect(run(app, tool("publint"), ["run", "--strict", inject("tarball")])).toContain("All good");
  expect(run(app, tool("attw"), ["--no-definitely-typed", inject("tarball")])).toContain(
    "No problems found",
  );
});

test("the links in the package's pages lead to files that it has", () => {
  const folder = join(app, "node_modules/jemi-wasm");
  const docs = readdirSync(join(folder, "docs")).filter((name) => name.endsWith(".md"));
  const targets = ["README.md", "CHANGELOG.md", ...docs.map((name) => `docs/${name}`)].flatMap(
    (page) => linksIn(join(folder, page)),
  );
  expect(targets).toContain(join(folder, "examples/feed.js"));
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});

test("the package has the licence of the loader, and says what it changed", () => {
  const text = readFileSync(join(app, "node_modules/jemi-wasm/build/LICENSE-loader.txt"), "utf8");
  expect(text).toMatch(/TextDecoder is an empty class[^]*Apache License[^]*END OF TERMS/);
});

test("the types are narrow, from both module systems", () => {
  cpSync(join(app, "types.ts"), join(app, "types.cts"));
  const flags = ["--strict", "--noEmit", "--target", "es2022", "--module", "node16"];
  expect(run(app, join(root, "node_modules/.bin/tsc"), [...flags, "types.ts", "types.cts"])).toBe(
    "",
  );
});
