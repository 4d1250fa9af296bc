// A PostgreSQL cluster of the tests' own, in a temporary folder and on a free loopback port.

import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, run } from "./hosts.js";

const VERSIONS = "/usr/lib/postgresql";

function programFolder() {
  const folders = existsSync(VERSIONS) ? readdirSync(VERSIONS) : [];
  const version = folders.findLast((name) => existsSync(join(VERSIONS, name, "bin/initdb")));
  if (!version)
    throw new Error("PostgreSQL is missing. Install it with: apt-get install postgresql");
  return join(VERSIONS, version, "bin");
}

/** PostgreSQL refuses to run as root. */
function owner() {
  if (process.getuid() !== 0) return { uid: process.getuid(), gid: process.getgid() };
  const id = (flag) => Number(run("/", "id", [flag, "postgres"]));
  return { uid: id("-u"), gid: id("-g") };
}

export async function startCluster() {
  const [programs, user, port] = [programFolder(), owner(), await freePort()];
  const folder = mkdtempSync(join(tmpdir(), "jemi-postgres-"));
  chownSync(folder, user.uid, user.gid);
  const call = (program, ...parameters) => run(folder, join(programs, program), parameters, user);
  const control = (...parameters) => call("pg_ctl", "-D", "data", "-l", "log", ...parameters);
  const url = `postgres://test@127.0.0.1:${port}/postgres`;
  const settings = `-h 127.0.0.1 -p ${port} -k '' -c fsync=off -c timezone=Europe/Berlin`;

  const cluster = {
    url,
    start: () => control("-o", settings, "start"),
    /** Stops as a crash would, with no word to the clients. */
    crash: () => control("-m", "immediate", "stop"),
    ask: (sql) => call("psql", "-XAt", "-c", sql, url).trim(),
    remove() {
      if (existsSync(join(folder, "data/postmaster.pid"))) cluster.crash();
      rmSync(folder, { recursive: true });
    },
  };
  call(
    "initdb",
    "-D",
    "data",
    "-U",
    "test",
    "-A",
    "trust",
    "-E",
    "UTF8",
    "--locale=C",
    "--no-sync",
  );
  cluster.start();
  return cluster;
}
