// An emit that takes more than one chunk, or meets lazy content.

import { Field, Gauge, INPUT, Status } from "../assembly/abi.js";
import type { Core, Ref, Tenant } from "./core.js";
import { JemiError } from "./errors.js";
import { statusError } from "./statuses.js";
import { jsonValue } from "./plain.js";
import { Tape } from "./tape.js";
import { writeText } from "./text.js";
import { Walker, closeAll } from "./walker.js";

/** A tree being written. Trees nest, since a lazy value may hold nodes. */
interface Visit {
  root: Ref;
  revision: number;
  /** The handle of the lazy node that the tree waits at, or 0; and the walker of its value. */
  lazy: number;
  walker: Walker | undefined;
}

let spareTape: Tape | undefined;

/**
 * Starts an emit and returns the module's first answer. A size below
 * `bufferBytes` is the whole output; anything else goes to an `Emission`.
 */
export function begin(root: Ref, flags: number, indent: string): number {
  const { core } = root;
  core.claim();
  noteChange(root);
  return core.wasm.emit(root.id, flags, indent ? writeText(core.bytes, INPUT, indent) - INPUT : 0);
}

/** The module forgets a change when a new emit pauses, so count it first, for the older ones. */
function noteChange(root: Ref): void {
  if (root.revision && !isUnchanged(root)) root.revision++;
}

function isUnchanged(root: Ref): boolean {
  return root.core.wasm.inspect(root.id, Field.Unchanged) === 1;
}

export class Emission implements Tenant {
  saved: Uint8Array | undefined;
  /** Whether lazy content was met, whose size is unknown. */
  isLazy = false;
  readonly #core: Core;
  readonly #allowsAsync: boolean;
  readonly #visits: Visit[] = [];
  /** The answer of `begin`, until it is handed on. */
  #first: number | undefined;
  #tape: Tape | undefined;
  #isOver = false;

  constructor(root: Ref, first: number, allowsAsync = false) {
    this.#core = root.core;
    this.#first = first;
    this.#allowsAsync = allowsAsync;
    this.#visit(root);
    root.core.claim(this);
  }

  /** What to await after `next` gave `Status.Waiting`. */
  get arrival(): Promise<boolean> | undefined {
    return this.#visits.at(-1)?.walker?.arrival;
  }

  /** Fills the output and returns its size: 0 at the end, `Status.Waiting` for an async source. */
  next(): number {
    if (this.#isOver) return 0;
    const core = this.#core;
    let result = this.#first ?? this.#resume().emit_next();
    this.#first = undefined;
    while (result === Status.Waiting) {
      if (this.arrival) return result;
      result = this.#feed();
    }
    core.epoch++;
    this.#isOver = core.check(result) < core.bufferBytes;
    return result;
  }

  /** While an async source is awaited: makes a chunk of the output so far. */
  flush(): number {
    return this.#isOver ? 0 : this.#core.check(this.#resume().emit_flush());
  }

  /** Ends the emit and closes its sources; see `closeAll`. */
  close(quietly: boolean): unknown[] {
    const core = this.#core;
    this.#isOver = true;
    if (core.tenant === this) core.tenant = undefined;
    this.#tape?.rewind();
    spareTape ??= this.#tape;
    this.#tape = undefined;
    const visits = this.#visits.splice(0).reverse();
    return closeAll(
      visits.flatMap((visit) => visit.walker?.abandon() ?? []),
      quietly,
    );
  }

  #visit(root: Ref): void {
    const revision = (root.revision ||= 1);
    this.#visits.push({ root, revision, lazy: 0, walker: undefined });
  }

  #verify({ root, revision }: Visit): void {
    if (root.revision !== revision || !isUnchanged(root)) {
      throw statusError(Status.DocumentChanged, this.#core);
    }
  }

  /** Takes the module back after a pause, in which anything may have happened. */
  #resume(): Core["wasm"] {
    for (const visit of this.#visits) this.#verify(visit);
    return this.#load();
  }

  #load(): Core["wasm"] {
    const core = this.#core;
    core.claim(this);
    if (this.#tape) core.bytes.set(this.#tape.bytes, INPUT);
    return core.wasm;
  }

  /** Gives the waiting module the next tokens, and the tree that follows them. */
  #feed(): number {
    const { wasm } = this.#core;
    const visits = this.#visits;
    if (visits.length && !visits.at(-1)!.walker) {
      const lazy = wasm.gauge(Gauge.Lazy);
      if (lazy) this.#open(lazy);
      else visits.pop();
    }
    const visit = visits.at(-1);
    if (!visit) return wasm.emit_flush();

    const tape = this.#tape!;
    tape.rewind(this.#core);
    visit.walker!.run();

    let next = tape.tree;
    let after = 0;
    if (next) {
      noteChange(next);
      this.#visit(next);
    } else if (visit.walker!.isDone && !tape.rest) {
      this.#verify(visit);
      next = visit.root;
      after = visit.lazy;
      visit.lazy = 0;
      visit.walker = undefined;
    }
    return this.#load().emit_feed(tape.size, next?.id ?? 0, after);
  }

  #open(lazy: number): void {
    const visits = this.#visits;
    if (visits.some((visit) => visit.lazy === lazy)) {
      throw new JemiError("CYCLE", "A lazy value contains its own node: break the cycle");
    }
    this.isLazy = true;
    this.#core.epoch++;
    if (!this.#tape) {
      this.#tape = spareTape ?? new Tape();
      spareTape = undefined;
    }
    const visit = visits.at(-1)!;
    visit.lazy = lazy;
    visit.walker = new Walker(
      jsonValue(this.#core.sources.get(lazy), ""),
      this.#tape,
      this.#allowsAsync,
    );
  }
}
