// A socket inside another library's object is never read or closed.

import { once } from "node:events";
import { connect, createServer } from "node:net";
import { Readable } from "node:stream";
import { runInNewContext } from "node:vm";
import { asObject, asString, batches, createPool, deferred, stream, stringify } from "jemi-wasm";
import { expect, onTestFinished, test } from "vitest";
import { cursor, textOf } from "../support/expect.js";

class Connection {
  constructor(socket) {
    this.socket = socket;
  }
}

/** A real socket, whose peer has sent "wire" and ended. */
async function socketOfWire() {
  const server = createServer((peer) => peer.on("error", () => {}).end("wire"));
  await once(server.listen(0, "127.0.0.1"), "listening");
  const socket = connect(server.address().port, "127.0.0.1").setEncoding("utf8");
  onTestFinished(() => (socket.destroy(), server.close()));
  await once(socket, "readable");
  return socket;
}

const keep = (_, value) => value;

test.each([
  ["stream", (value) => textOf(stream(value))],
  ["stream with a replacer", (value) => textOf(stream(value, keep))],
  ["stream with a list of keys", (value) => textOf(stream(value, ["db", "socket"]))],
  ["stream with sortKeys", (value) => textOf(stream(value, { sortKeys: true }))],
  ["a lazy node", (value) => textOf(createPool().lazy(value).stream())],
  ["stringify", async (value) => stringify(value)],
  ["pool.from", async (value) => createPool().from(value)],
  ["batches", (value) => batches(cursor([value]), { maxBytes: 999 }).next(), "$[0].db.socket"],
])("%s refuses a socket in a class's field, and leaves it whole", async (_, write, path) => {
  const socket = await socketOfWire();
  await expect(write({ db: new Connection(socket) })).rejects.toMatchObject({
    code: "WRONG_TYPE",
    path: path ?? "$.db.socket",
    message: expect.stringContaining("asString(socket)"),
  });
  expect([socket.destroyed, socket.read()]).toEqual([false, "wire"]);
});

test("a socket behind a getter or a proxy of the instance is refused too", async () => {
  const socket = await socketOfWire();
  const withGetter = Object.defineProperty(new Connection(), "socket", { get: () => socket });
  for (const value of [withGetter, new Proxy(new Connection(socket), {})])
    await expect(textOf(stream(value))).rejects.toMatchObject({ path: "$.socket" });
});

const MEMBER = '{"socket":["wire"]}';

test.each([
  ["as the whole value", (socket) => socket, '["wire"]'],
  ["in a record", (socket) => ({ socket }), MEMBER],
  ["in a record with no prototype", (socket) => ({ __proto__: null, socket }), MEMBER],
  ["in a record of another realm", (socket) => runInNewContext("({ socket })", { socket }), MEMBER],
  ["in a Map", (socket) => new Map([["socket", socket]]), MEMBER],
  ["in pairs", (socket) => asObject([["socket", socket]]), MEMBER],
  ["in an array", (socket) => new Connection([socket]), '{"socket":[["wire"]]}'],
  ["in a wrapper", (socket) => new Connection(asString(socket)), '{"socket":"wire"}'],
  ["as a deferred value", (socket) => new Connection(deferred(() => socket)), MEMBER],
  ["through another stream", (socket) => new Connection(Readable.from(socket)), MEMBER],
])("a socket that is passed %s is read", async (_, make, json) => {
  expect(await textOf(stream(make(await socketOfWire())))).toBe(json);
});

test("a replacer may leave a class's socket out", async () => {
  const value = new Connection(await socketOfWire());
  expect(await textOf(stream(value, (key, member) => (key ? undefined : member)))).toBe("{}");
});
