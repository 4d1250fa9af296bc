import asc from "assemblyscript/asc";
import { expect } from "vitest";

const compiled = new Map();

/** Compiles an AssemblyScript program once, and returns its bytes and text. */
export function compile(...parameters) {
  const key = parameters.join(" ");
  if (!compiled.has(key)) compiled.set(key, compileWith(asc, ...parameters));
  return compiled.get(key);
}

export async function compileWith(compiler, entry, ...flags) {
  const files = {};
  // The compiler colors its messages wherever the variable CI is set, and tests match their text.
  const parameters = [entry, "-o", "wasm", "-t", "text", "--noColors", ...flags];
  const { error, stderr } = await compiler.main(parameters, {
    writeFile: (name, contents) => void (files[name] = contents),
  });
  if (error || `${stderr}`.includes("WARNING")) throw new Error(`${stderr}`);
  return files;
}

/** Compiles a program of test/assembly/ into a module for `runCase`. */
export async function compileCases(name, ...flags) {
  // An empty configuration, as a user's project has: ours would switch the checks off.
  const config = ["--config", "test/assembly/asconfig.json"];
  const { wasm } = await compile(`test/assembly/${name}.ts`, ...config, ...flags);
  return new WebAssembly.Module(wasm);
}

/** Calls an export of a fresh instance, and returns the numbers and texts that it reported. */
export function runCase(module, name, ...parameters) {
  const seen = [];
  const { exports } = new WebAssembly.Instance(module, {
    env: { abort: () => expect.fail("abort") },
    test: {
      number: (value) => seen.push(value),
      text: (address, size) => seen.push(`${Buffer.from(exports.memory.buffer, address, size)}`),
    },
  });
  return { seen, exports, result: exports[name](...parameters) };
}
