// The server of turns.ts, for any host. `/N` drains a stream with the Nth build that it was given.

import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import process from "node:process";
import type * as Jemi from "jemi-wasm";

/** What one drain gives, in milliseconds. */
export interface Drain {
  took: number;
  /** The median gap between the ticks of a 1 ms timer. */
  gap: number;
}

interface DenoServer {
  serve(options: object, handler: (request: Request) => Promise<Response>): unknown;
}

const rows = Array.from({ length: 500_000 }, (_, id) => ({ id, name: `pump-${id}`, temp: id / 8 }));

async function drain(build: string): Promise<Drain> {
  const { stream } = (await import(build)) as typeof Jemi;
  const ticks = [performance.now()];
  const timer = setInterval(() => ticks.push(performance.now()), 1);
  const reader = stream([rows, rows, rows]).getReader();
  while (!(await reader.read()).done);
  ticks.push(performance.now());
  clearInterval(timer);
  const gaps = ticks.slice(1).map((tick, index) => tick - ticks[index]!);
  return { took: ticks.at(-1)! - ticks[0]!, gap: gaps.sort((a, b) => a - b)[gaps.length >> 1]! };
}

async function answer(url: string): Promise<string> {
  const build = process.argv.slice(2)[Number(url.split("/").at(-1))];
  return build ? JSON.stringify(await drain(build)) : "pong";
}

const announce = ({ port }: { port: number }): void => console.log(`${port}`);
const { Deno } = globalThis as { Deno?: DenoServer };
if (Deno) {
  const options = { hostname: "127.0.0.1", port: 0, onListen: announce };
  Deno.serve(options, async ({ url }) => new Response(await answer(url)));
} else {
  const server = createServer(async ({ url }, response) => response.end(await answer(url!)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  announce(server.address() as AddressInfo);
}
