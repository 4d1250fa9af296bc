// What the module and its hosts agree on; docs/abi.md explains it. This file
// is both AssemblyScript and TypeScript, and the binding imports it as it is.

/** Calls return a result of zero or more, or one of these. */
export const enum Status {
  Ok = 0,
  PoolFull = -1,
  StringsFull = -2,
  BufferTooSmall = -3,
  WrongType = -4,
  OutOfRange = -5,
  StaleNode = -6,
  AlreadyAttached = -7,
  Cycle = -8,
  TooDeep = -9,
  InvalidJson = -10,
  DocumentChanged = -11,
  Unavailable = -12,
  /** No error: the emitter waits for the host to feed it lazy content. */
  Waiting = -13,
}

/** Kinds that hold text come first and containers stand together, so ranges can be tested. */
export const enum Kind {
  /** A string that serves as an object's key. */
  Key = 1,
  String,
  Raw,
  Float,
  /** A float with a fixed number of decimals. */
  Fixed,
  Float32,
  Integer,
  Bool,
  Null,
  /** A hole that the host fills during each emit. */
  Lazy,
  Array,
  Object,
  List,
  Date,
}

/** What `inspect` tells about a node. */
export const enum Field {
  Kind,
  IsNull,
  Children,
  First,
  Next,
  TextAddress,
  TextBytes,
  TreeNodes,
  TreeBytes,
  Unchanged,
}

/** What `gauge` tells about the pool. */
export const enum Gauge {
  NodesUsed,
  NodesPeak,
  BytesUsed,
  BytesPeak,
  /** Where in the input the last draft of JSON went wrong. */
  ErrorOffset,
  /** The lazy node that the emitter waits at, or 0. */
  Lazy,
  /** The address where the state of the current emit ends. */
  EmitEnd,
  /** The container that the last `build` left open, or 0. */
  Open,
  /** The nodes that the batch of the last `count` would take. */
  Counted,
}

export const enum Flag {
  Ascii = 1,
  Html = 2,
  Lines = 4,
  /** Fail on NaN and the infinities, which otherwise print as null. */
  Finite = 8,
  /** Put quotes around integers that were given as 64 bits or as digits. */
  QuoteBigints = 16,
}

/** More flags, which only the ABI takes: what becomes of a lone surrogate in a tree's strings and keys. */
export const enum Lone {
  /** It becomes U+FFFD. */
  Replace = 64,
  /** The emit fails with `InvalidJson`. */
  Refuse = 128,
  Either = Replace | Refuse,
}

/** From this bit on, an emit's flags may hold one more than the most decimals that a float is to have. */
export const DECIMALS_SHIFT = 8;

/**
 * Plain values enter as tokens, each at a multiple of 8 bytes: a 32-bit head,
 * a 32-bit size, and that many bytes of payload. The head's low byte is the
 * type. The rest may name a member's key in the host's table of keys.
 */
export const enum Token {
  // UTF-8 text.
  Key,
  String,
  Raw,
  // Any number of 8-byte values. A Float32 is passed as a double.
  Float,
  Float32,
  Signed,
  Unsigned,
  // No payload.
  Null,
  True,
  False,
  OpenArray,
  OpenObject,
  CloseArray,
  CloseObject,
  /** Added to a text type: the text goes on in the next token. */
  More = 16,
  // No payload: the size is the value.
  Int32 = 32,
  /** A string of that many UTF-16 units, taken from the text after the batch's tokens. */
  Units,
  /** Only for `build`: the handle of a node to adopt. */
  Node,
  /** Text: an integer that is too large for 64 bits. */
  Digits,
  /** Any number of doubles, each the milliseconds of a date. */
  Date,
  /** Bytes, as a string of base64. Each piece but the last has a multiple of three. */
  Base64,
  /** Added to a text type, for `build`: the text began in the last token. */
  Continued = 64,
  /** A raw token that is empty: just the separator and key before a tree. */
  Placeholder = Raw,
}

export const TOKEN_HEADER_BYTES = 8;
/** The bits of a token's head that hold its type, without `More` and `Continued`. */
export const TOKEN_TYPE_BITS = 0xaf;
/** A head holds its key's size from this bit on, or 0 for none; and its offset in the table. */
export const KEY_SIZE_SHIFT = 8;
export const KEY_OFFSET_SHIFT = 16;
export const MAX_KEY_BYTES = 48;

export const MAX_DEPTH = 4096;
export const MAX_DECIMALS = 15;
/** An indent has at most this many UTF-16 units, as in JSON.stringify. */
export const MAX_INDENT = 10;
export const MAX_INDENT_BYTES = 30;
export const MAX_NODES = 1 << 25;
export const MAX_STRING_BYTES = 1 << 28;
export const MAX_BUFFER_BYTES = 1 << 26;

export const NODE_BYTES = 24;
export const STRING_HEADER_BYTES = 4;
/** Spare bytes after a buffer, so that room is checked once a token. */
export const SLACK_BYTES = 128;
// The parts of the emitter's state, which opens a pool's region.
export const CURSOR_BYTES = 80;
export const STYLE_BYTES = 64;
/** Compact JSON on its way to the styler. */
export const STAGE_BYTES = 496;
export const EMITTER_BYTES = CURSOR_BYTES + STYLE_BYTES + STAGE_BYTES + SLACK_BYTES;

// The addresses of a standalone module. Its tables lie below INPUT.
export const INPUT = 1536;
export const INPUT_BYTES = 4096;
export const REGION = INPUT + INPUT_BYTES;
export const OUTPUT = REGION + EMITTER_BYTES;

/**
 * The size of the string store: the live text, a draft just as long, and their
 * headers. The draft's share also keeps compaction rare when the store is full.
 */
export function storeBytes(nodes: i32, stringBytes: i32): i32 {
  const strings = nodes < stringBytes ? nodes : stringBytes;
  return 2 * stringBytes + STRING_HEADER_BYTES * (strings + 2);
}

/** The memory that a pool of these capacities takes. */
export function regionBytes(nodes: i32, stringBytes: i32, bufferBytes: i32): i32 {
  const fixed = EMITTER_BYTES + 2 * SLACK_BYTES + 8; // 8 to align the nodes
  return bufferBytes + nodes * NODE_BYTES + storeBytes(nodes, stringBytes) + fixed;
}
