// Finds the hosts. A missing one fails with the command that installs it.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { connect, createServer } from "node:net";
import { delimiter, join } from "node:path";
import { buildSync } from "esbuild";
import { vi } from "vitest";
import { expected } from "../support/expect.js";
import { documents } from "./app/documents.js";

const here = import.meta.dirname;
export const root = join(here, "../..");

function found(name, paths, command) {
  const path = paths.find((candidate) => existsSync(candidate));
  if (!path) throw new Error(`${name} is missing. Install it with: ${command}`);
  return path;
}

const fromNpm = (name, path) =>
  found(name, [join(here, "node_modules", path)], "npm ci --prefix test/hosts");

export const tool = (name) => fromNpm(name, `.bin/${name}`);

export const installed = (name) => fromNpm(name, name);

export const driver = (name) => installed(name) && import(name);

export function browser(name, packages = name) {
  const paths = process.env.PATH.split(delimiter).map((folder) => join(folder, name));
  return found(name, paths, `apt-get install ${packages}`);
}

export function python() {
  const command = "python3 -m venv test/hosts/.venv && test/hosts/.venv/bin/pip install wasmtime";
  const path = found("wasmtime", [join(here, ".venv/bin/python")], command);
  try {
    execFileSync(path, ["-c", "import wasmtime"], { stdio: "ignore" });
  } catch {
    found("wasmtime", [], command);
  }
  return path;
}

/** Runs a program to its end, and returns its output. A failure carries all that it printed. */
export function run(cwd, program, parameters, options) {
  try {
    return execFileSync(program, parameters, { cwd, encoding: "utf8", stdio: "pipe", ...options });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`, { cause: error });
  }
}

/** Compiles files as strict TypeScript, and returns what the compiler printed. */
export function typeCheck(cwd, files, ...moreFlags) {
  const flags = [
    "--noEmit",
    "--strict",
    "--skipLibCheck",
    "--target",
    "es2022",
    "--module",
    "nodenext",
  ];
  return run(cwd, join(root, "node_modules/.bin/tsc"), [...flags, ...moreFlags, ...files]);
}

/** What each host must give for app/documents.js, in hex. */
export const EXPECTED = documents.map(({ value, options, json }) =>
  Buffer.from(json ?? expected(value, options)).toString("hex"),
);

/** A port that was free a moment ago, for a program that cannot tell which one it took. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts a server in a process of its own, which gets its port as PORT, and waits until it listens. */
export async function startServer(cwd, commandFor, variables) {
  const PORT = await freePort();
  const [program, ...parameters] = commandFor(PORT);
  const env = { ...process.env, ...variables, PORT, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" };
  const server = spawn(program, parameters, { cwd, env, stdio: "ignore", detached: true });
  const stop = () => server.exitCode ?? process.kill(-server.pid, "SIGKILL");
  await vi.waitFor(() => once(connect(PORT, "127.0.0.1").end(), "connect"), 30_000);
  return { origin: `http://127.0.0.1:${PORT}`, stop };
}

/** Builds a worker as Wrangler does. */
export function buildWorker(entry, outdir) {
  buildSync({
    entryPoints: [entry],
    bundle: true,
    format: "esm",
    conditions: ["workerd", "worker", "browser"],
    loader: { ".wasm": "copy" },
    assetNames: "[name]",
    outdir,
  });
}
