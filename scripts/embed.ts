// esbuild plugins that put the module and its loader into a bundle.

import { readFile } from "node:fs/promises";
import type { Plugin } from "esbuild";

/**
 * Inlines an imported .wasm file as hex, which gzip packs 2 KB tighter than base64.
 * A loop to decode it would be a fifth of the start-up, so that is the last resort.
 */
export const inlineWasm: Plugin = {
  name: "inline-wasm",
  setup(build) {
    build.onLoad({ filter: /\.wasm$/ }, async ({ path }) => ({
      contents: `
        const text = "${await readFile(path, "hex")}";
        function decodeByLoop() {
          const digit = (unit) => (unit < 97 ? unit - 48 : unit - 87);
          const bytes = new Uint8Array(text.length / 2);
          for (let i = 0; i < bytes.length; i++)
            bytes[i] = 16 * digit(text.charCodeAt(2 * i)) + digit(text.charCodeAt(2 * i + 1));
          return bytes;
        }
        export default Uint8Array.fromHex?.(text) ?? globalThis.Buffer?.from(text, "hex") ?? decodeByLoop();`,
    }));
  },
};

/** Leaves the import of a .wasm file to the host, under this path. */
export function importWasm(path: string): Plugin {
  return {
    name: "import-wasm",
    setup(build) {
      build.onResolve({ filter: /\.wasm$/ }, () => ({ path, external: true }));
    },
  };
}

/**
 * The loader makes a TextDecoder as it is imported, which an AudioWorklet and jsdom lack. That is
 * for AssemblyScript's strings, which our module never passes, so the loader gets an empty class.
 * Resolving and importing it apart would also be a third of the start-up.
 */
export const portableLoader: Plugin = {
  name: "portable-loader",
  setup(build) {
    build.onLoad({ filter: /@assemblyscript.loader.index\.js$/ }, async ({ path }) => ({
      contents: `
        /*! Includes @assemblyscript/loader, by the AssemblyScript Authors, under Apache-2.0.
            It is changed: its TextDecoder is an empty class. See jemi-wasm/build/LICENSE-loader.txt. */
        class TextDecoder {}
        ${await readFile(path, "utf8")}`,
    }));
  },
};
