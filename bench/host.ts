// What differs between the hosts that a suite may run on: Node, Bun, and a browser's page.

/** What index.ts tells a suite. */
export interface Settings {
  /** The name of the one job to run. Without it, the suite only lists its jobs. */
  job?: string | undefined;
  /** The paths of the documents. */
  documents: string[];
  /** The path of another version's build/index.js, to race in building, streaming and `batches`. */
  baseline?: string | undefined;
}

export const isPage = typeof process === "undefined";
const given = isPage ? new URLSearchParams(location.search).get("settings") : process.env.BENCH;

export const settings: Settings = given ? JSON.parse(given) : { documents: [] };

/** Where the jobs write. Outside a page it is a Buffer. */
export const target: Uint8Array = isPage ? new Uint8Array(1 << 26) : Buffer.alloc(1 << 26);

const encoder = new TextEncoder();

/** The host's quickest way to put text into the target. Returns its size. */
export const write: (text: string, offset?: number) => number = isPage
  ? (text, offset) => encoder.encodeInto(text, offset ? target.subarray(offset) : target).written
  : (text, offset) => (target as Buffer).write(text, offset ?? 0);

/** The same for text that is known to be ASCII. */
export const writeAscii: (text: string) => number = isPage
  ? write
  : (text) => (target as Buffer).write(text, "latin1");

export const bytesOf: (text: string) => Uint8Array = isPage
  ? (text) => encoder.encode(text)
  : (text) => Buffer.from(text);

export const base64Of: (bytes: Uint8Array) => string = isPage
  ? (bytes) => (bytes as Uint8Array & { toBase64(): string }).toBase64()
  : (bytes) => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");

export async function readBytes(path: string): Promise<Uint8Array<ArrayBuffer>> {
  if (!isPage) return process.getBuiltinModule("node:fs").readFileSync(path);
  return new Uint8Array(await (await fetch(`/${encodeURIComponent(path)}`)).arrayBuffer());
}

/** Evaluates code in a realm of its own. A page has none without a frame, and gives undefined. */
export function inAnotherRealm<Value>(code: string): Value | undefined {
  return isPage ? undefined : process.getBuiltinModule("node:vm").runInNewContext(code);
}

/** Imports the minified file, which shares no code or state with the main entry. */
export function importSecondCopy(): Promise<typeof import("jemi-wasm")> {
  const path = `${isPage ? "" : "jemi-wasm"}/build/jemi.min.js`;
  return import(path);
}
