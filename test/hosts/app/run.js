// Emits every document in every way, with nothing but what all JavaScript hosts have.

import { documents } from "./documents.js";

export async function run({
  asBase64,
  createPool,
  deferred,
  encode,
  raw: rawOf,
  stream,
  stringify,
}) {
  const pool = createPool();
  const special = {
    integer: ({ value }) => pool.integer(BigInt(value)),
    float32: ({ value }) => pool.float32(value),
    fixed: ({ value, decimals }) => pool.float(value, { decimals }),
    date: ({ value }) => pool.date(value),
    raw: ({ value }) => pool.raw(value),
  };
  const hex = (bytes) => Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join("");

  const results = [];
  for (const { value, options, json } of documents) {
    pool.reset();
    const node = pool.from(json ? value.map((item) => special[item.$](item)) : value);
    const streamed = await new Response(
      pool.lazy(json ? node : value).stream(options),
    ).arrayBuffer();
    const outputs = [node.toBytes(options), new Uint8Array(streamed)];
    if (!json) outputs.push(encode(value, options));
    results.push([...new Set(outputs.map(hex))].join(" or "));
  }
  // Newer hosts have JSON.rawJSON, which JSON.stringify writes as it is.
  const raw = JSON.rawJSON && [JSON.rawJSON("1.0"), { a: JSON.rawJSON('"é"') }];
  if (raw && [pool.from(raw), pool.lazy(raw)].some((node) => `${node}` !== JSON.stringify(raw))) {
    throw new Error("rawJSON differs");
  }
  // Each engine spells its built-in methods in its own way, and a date's must be known as such.
  const { apply } = Reflect;
  Reflect.apply = () => "toJSON was called";
  const row = { c: new Date(0), b: asBase64(Uint8Array.of(255)), a: [1 / 3, rawOf("1.0")] };
  const text = stringify(row, { sortKeys: true, decimals: 2 });
  Reflect.apply = apply;
  if (text !== '{"a":[0.33,1.0],"b":"/w==","c":"1970-01-01T00:00:00.000Z"}') throw new Error(text);
  // Long enough for the stream to give the event loop a turn, and read from the host's own kind of stream.
  const rows = Array(3000).fill("x".repeat(999));
  const source = new Response(stream(rows)).body.pipeThrough(new TextDecoderStream());
  const echoed = await new Response(stream(deferred(async () => source))).json();
  if (echoed.join("") !== JSON.stringify(rows)) throw new Error("a long stream differs");
  return results;
}
