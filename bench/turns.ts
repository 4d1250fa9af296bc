// What a server's timers and other clients feel while one handler drains a stream, on each host.
// Each argument is the build/index.js of another version, to measure beside this one.
//
//     npm run bench:turns -- [FILE]...

import { spawn } from "node:child_process";
import { once } from "node:events";
import { get } from "node:http";
import { resolve } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import type { Drain } from "./turns-server.js";

const ROUNDS = 15;
const SERVER = "node_modules/.cache/turns-server.mjs";
const BIN = "test/hosts/node_modules/.bin";
const HOSTS: Record<string, [program: string, ...flags: string[]]> = {
  "this Node": [process.execPath],
  "the newest Node": [`${BIN}/node`],
  Bun: [`${BIN}/bun`],
  Deno: [`${BIN}/deno`, "run", "--allow-read", "--allow-net=127.0.0.1"],
};

const others = process.argv.slice(2).map((file) => resolve(process.env.INIT_CWD ?? ".", file));
const builds = ["build/index.js", ...others];

/** Each request has a connection of its own, as a new client does. */
async function ask(url: string): Promise<string> {
  const [response] = await once(get(url, { agent: false }), "response");
  return text(response);
}

/** Drains once. `wait` is the longest that a second client waited meanwhile. */
async function measure(origin: string, build: number): Promise<Drain & { wait: number }> {
  let isOver = false;
  let wait = 0;
  const drain = ask(`${origin}/${build}`).finally(() => (isOver = true));
  for (await sleep(20); !isOver; await sleep(20)) {
    const start = performance.now();
    await ask(`${origin}/ping`);
    wait = Math.max(wait, performance.now() - start);
  }
  return { ...(JSON.parse(await drain) as Drain), wait };
}

function median(values: number[]): string {
  return values.sort((a, b) => a - b)[values.length >> 1]!.toFixed(1);
}

buildSync({ entryPoints: ["bench/turns-server.ts"], outfile: SERVER });
console.log(
  "| host | build | quickest drain, ms | gap between timers, ms | second client's wait, ms |",
);
console.log("| --- | --- | --- | --- | --- |");
for (const [host, [program, ...flags]] of Object.entries(HOSTS)) {
  const urls = builds.map((build) => pathToFileURL(build).href);
  const server = spawn(program, [...flags, SERVER, ...urls], {
    env: { ...process.env, DENO_NO_UPDATE_CHECK: "1", DO_NOT_TRACK: "1" },
    stdio: ["ignore", "pipe", "inherit"],
    detached: true, // Deno's launcher has a child, so the whole group is ended
  });
  try {
    const origin = `http://127.0.0.1:${Number(await once(server.stdout, "data"))}`;
    const results = builds.map((): (Drain & { wait: number })[] => []);
    for (let round = 0; round < ROUNDS; round++) {
      for (const [build, rounds] of results.entries()) rounds.push(await measure(origin, build));
    }
    for (const [build, rounds] of results.entries()) {
      const cells = [
        Math.min(...rounds.map(({ took }) => took)).toFixed(0),
        median(rounds.map(({ gap }) => gap)),
        median(rounds.map(({ wait }) => wait)),
      ];
      console.log(`| ${host} | ${builds[build]} | ${cells.join(" | ")} |`);
    }
  } finally {
    process.kill(-server.pid!);
  }
}
