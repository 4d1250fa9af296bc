// Drains a stream, and prints how many MiB went by while a timer, and then a client, had to wait.
// It counts bytes and not time, so a slow machine gives no worse a result.

import { once } from "node:events";
import { createServer } from "node:http";
import { stream } from "jemi-wasm";

async function serve() {
  if (globalThis.Deno) {
    const options = { hostname: "127.0.0.1", port: 0, onListen() {} };
    return globalThis.Deno.serve(options, () => new Response("pong")).addr.port;
  }
  const server = createServer((_, response) => response.end("pong"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  return server.address().port;
}

function* endless() {
  for (let id = 0; ; id++) yield { id, temp: id / 7 };
}

const url = `http://127.0.0.1:${await serve()}/`;
const reader = stream(endless()).getReader();

/** The median of 15 waits. */
async function drainedWhile(wait) {
  const sizes = [];
  while (sizes.length < 15) {
    let [size, isOver] = [0, false];
    wait().then(() => (isOver = true));
    while (!isOver) size += (await reader.read()).value.length / 2 ** 20;
    sizes.push(size);
  }
  return sizes.sort((a, b) => a - b)[7];
}

const timer = await drainedWhile(() => new Promise((resolve) => setTimeout(resolve)));
const client = await drainedWhile(() => fetch(url).then((response) => response.text()));
console.log(JSON.stringify({ timer, client }));
process.exit();
