// esbuild plugins that put the module, and only what it needs, into a bundle.

import { readFile } from "node:fs/promises";
import type { Plugin } from "esbuild";

/**
 * Inlines an imported .wasm file as two letters a byte. Unlike base64 that keeps
 * the bytes' patterns, so it is over 1 KB smaller gzipped.
 */
export const inlineWasm: Plugin = {
  name: "inline-wasm",
  setup(build) {
    build.onLoad({ filter: /\.wasm$/ }, async ({ path }) => {
      const bytes = await readFile(path);
      const letters = Array.from(bytes, (byte) =>
        String.fromCharCode(97 + (byte >> 4), 97 + (byte & 15)),
      );
      const contents = `
        const letters = "${letters.join("")}";
        const bytes = new Uint8Array(${bytes.length});
        for (let i = 0; i < ${bytes.length}; i++) {
          bytes[i] = 16 * letters.charCodeAt(2 * i) + letters.charCodeAt(2 * i + 1) - ${17 * 97};
        }
        export default bytes;`;
      return { contents };
    });
  },
};

/**
 * Stands in for @assemblyscript/loader in the single file. The rest of the loader
 * serves managed objects, which the module has none of, and cannot be shaken
 * out; at 2 KB gzipped it would break the size budget.
 */
export const bareLoader: Plugin = {
  name: "bare-loader",
  setup(build) {
    build.onLoad({ filter: /@assemblyscript.loader.index\.js$/ }, () => ({
      contents: `
        export function instantiateSync(source, imports) {
          const module = source instanceof WebAssembly.Module ? source : new WebAssembly.Module(source);
          return { module, instance: new WebAssembly.Instance(module, imports) };
        }`,
    }));
  },
};
