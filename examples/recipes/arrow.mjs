// docs/arrow.md explains this recipe.

import { createReadStream } from "node:fs";
import { open } from "node:fs/promises";
import { CompressionType, RecordBatchReader, compressionRegistry } from "apache-arrow";
import { decompress } from "fzstd";
import { asPages, asRows, deferred } from "jemi-wasm";
import { decompressFrameSync } from "lz4-napi";

// Each result is copied, since apache-arrow needs it to be aligned.
const codecOf = (decode) => ({ decode: (bytes) => new Uint8Array(decode(Buffer.from(bytes))) });
compressionRegistry.set(CompressionType.LZ4_FRAME, codecOf(decompressFrameSync));
compressionRegistry.set(CompressionType.ZSTD, codecOf(decompress));

/** apache-arrow takes a stream that is cut between two record batches for a whole one. */
const END_MARKERS = ["ffffffff00000000", "00000000"];

async function* pagesOf(path) {
  const file = await open(path);
  let bytes;
  try {
    const { size } = await file.stat();
    const { buffer: tail } = await file.read(Buffer.alloc(8), { position: Math.max(size - 8, 0) });
    let readers;
    if (tail.toString("latin1").endsWith("ARROW1")) {
      readers = [await RecordBatchReader.from(file)];
    } else {
      const marker = size > 8 && END_MARKERS.find((it) => tail.toString("hex").endsWith(it));
      if (!marker) throw new Error("The file has no end marker: it is cut short, or is not Arrow");
      // The marker is left out. If those bytes were only data, the reader then misses them.
      bytes = createReadStream(path, { end: size - marker.length / 2 - 1 });
      // Given the stream and not its iterator, the reader would take an error for the end.
      readers = RecordBatchReader.readAll(bytes[Symbol.asyncIterator]());
    }
    for await (const reader of readers) for await (const batch of reader) yield asRows(batch);
  } finally {
    bytes?.destroy();
    await file.close();
  }
}

export function query(path) {
  return asPages(deferred(() => pagesOf(path)));
}
