// Runs jemi-wasi.wasm in this process, on a mock of WASI that can be as awkward as a real pipe.

import { readFileSync } from "node:fs";

export const commandBytes = readFileSync(new URL("../../build/jemi-wasi.wasm", import.meta.url));
const command = new WebAssembly.Module(commandBytes);

class Exit {
  constructor(status) {
    this.status = status;
  }
}

/** `errno(fd)` may fail a call. `onRead` gets the output so far, and how much input has been taken. */
export function jemi(args, input = "", { step = Infinity, errno, onRead, module = command } = {}) {
  const texts = ["jemi", ...args].map((text) => Buffer.concat([Buffer.from(text), Buffer.of(0)]));
  const stdin = Buffer.from(input);
  const written = [[], [], []];
  const text = (fd) => new TextDecoder("utf-8", { fatal: true }).decode(Buffer.concat(written[fd]));
  let taken = 0;
  let wouldBlock = false;

  const transfer = (move) => (fd, vector, _, result) => {
    const failure = errno?.(fd);
    wouldBlock = failure === 6;
    if (failure) return failure;
    const address = view().readUInt32LE(vector);
    const size = Math.min(view().readUInt32LE(vector + 4), step);
    view().writeUInt32LE(move(fd, view().subarray(address, address + size)), result);
    return 0;
  };
  const wasi = {
    args_sizes_get(count, size) {
      view().writeUInt32LE(texts.length, count);
      view().writeUInt32LE(Buffer.concat(texts).length, size);
    },
    args_get(pointers, address) {
      texts.forEach((bytes, i) => {
        view().writeUInt32LE(address, pointers + 4 * i);
        address += bytes.copy(view(), address);
      });
    },
    fd_read: transfer((_, buffer) => {
      onRead?.(text(1), taken);
      const size = stdin.copy(buffer, 0, taken);
      taken += size;
      return size;
    }),
    fd_write: transfer((fd, buffer) => (written[fd].push(Buffer.from(buffer)), buffer.length)),
    // As on wasm3's small build, unless a call has just said that it would block.
    poll_oneoff() {
      if (!wouldBlock) throw new Error("poll_oneoff is missing");
    },
    proc_exit(status) {
      throw new Exit(status);
    },
  };
  const { exports } = new WebAssembly.Instance(module, { wasi_snapshot_preview1: wasi });
  const view = () => Buffer.from(exports.memory.buffer);

  let status = 0;
  try {
    exports._start();
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
    status = error.status;
  }
  return { status, stdout: text(1), stderr: text(2) };
}

export const printed = (...lines) => ({
  status: 0,
  stdout: lines.map((line) => `${line}\n`).join(""),
  stderr: "",
});
