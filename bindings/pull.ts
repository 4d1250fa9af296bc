// The ways to take output at the consumer's pace. Nothing is read before the first pull.

import { Field, Status } from "../assembly/abi.js";
import type { Ref } from "./core.js";
import { Emission, begin } from "./emission.js";
import { flagsOf, indentOf } from "./format.js";
import type { Bytes, OutputOptions } from "./types.js";

/** Checks the node and the options now, and returns what starts the emit. */
function prepare(
  root: Ref,
  options: OutputOptions | undefined,
  allowsAsync: boolean,
): () => Emission {
  const flags = flagsOf(options);
  const indent = indentOf(options);
  root.inspect(Field.Kind);
  return () => new Emission(root, begin(root, flags, indent), allowsAsync);
}

export function chunks(root: Ref, options?: OutputOptions): Generator<Bytes, void, undefined> {
  const start = prepare(root, options, false);
  const borrow = options?.borrow;
  return (function* (): Generator<Bytes, void, undefined> {
    const emission = start();
    try {
      for (let size; (size = emission.next());) {
        const chunk = root.core.output(size);
        yield borrow ? chunk : chunk.slice();
      }
    } catch (error) {
      emission.close(true);
      throw error;
    } finally {
      emission.close(false);
    }
  })();
}

/** Its chunks are always copies, since a stream's readers hold on to them. */
export function stream(root: Ref, options?: OutputOptions): ReadableStream<Bytes> {
  const start = prepare(root, options, true);
  let emission: Emission | undefined;
  return new ReadableStream<Bytes>(
    {
      async pull(controller): Promise<void> {
        emission ??= start();
        try {
          const chunk = await nextChunk(emission, root);
          if (chunk.length) return controller.enqueue(chunk);
          controller.close();
        } catch (error) {
          await Promise.allSettled(emission.close(true));
          throw error;
        }
        emission.close(true);
      },
      async cancel(): Promise<void> {
        // A generator that is busy closes only after its next item, which may never come.
        const isBusy = emission?.arrival;
        const closing = emission?.close(false) ?? [];
        if (isBusy) void Promise.allSettled(closing);
        else await Promise.all(closing);
      },
    },
    { highWaterMark: 0 },
  );
}

/** A full chunk or, once a source has taken longer than a turn of the timers, what there is. */
async function nextChunk(emission: Emission, { core }: Ref): Promise<Bytes> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let turn: Promise<void> | undefined;
  let size;
  try {
    while ((size = emission.next()) === Status.Waiting) {
      const { arrival } = emission;
      turn ??= new Promise((resolve) => (timer = setTimeout(resolve)));
      if (await Promise.race([arrival, turn])) continue;
      if ((size = emission.flush())) break;
      await arrival;
    }
  } finally {
    clearTimeout(timer);
  }
  return core.output(size).slice();
}
