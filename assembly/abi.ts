// The constants that the module and its hosts agree on; docs/abi.md explains them. This file is
// valid as both AssemblyScript and TypeScript, and the binding imports it as it is.

/**
 * The outcome of a call. A call that succeeds returns zero or more, and one that fails a negative
 * status.
 */
export const enum Status {
  /** The call succeeded. */
  Ok = 0,
  /** Too few nodes are free. */
  PoolFull = -1,
  /** Too few string bytes are free. */
  StringsFull = -2,
  /** The output does not fit the target. */
  BufferTooSmall = -3,
  /** A node is of the wrong kind for the call, or a key is no string or has no value. */
  WrongType = -4,
  /** A number or a capacity is out of range, or text is not UTF-8. */
  OutOfRange = -5,
  /** The node has been freed, or the pool reset. */
  StaleNode = -6,
  /** The node already has a parent. */
  AlreadyAttached = -7,
  /** The node would be inside itself. */
  Cycle = -8,
  /** The nesting is deeper than the limit. */
  TooDeep = -9,
  /** Raw text is not valid JSON. */
  InvalidJson = -10,
  /** The document changed while it was being read or written. */
  DocumentChanged = -11,
  /** There is no pool, its region is too small, or the emit was ended from outside. */
  Unavailable = -12,
  /** No error: the emitter is waiting for the host to supply a lazy node's content. */
  Waiting = -13,
}

/**
 * The kinds of node. Their numbers are part of the ABI, and must stay below 16. The groups of kinds
 * are named in pool/kinds.ts, and for the binding in bindings/nodes/kinds.ts.
 */
export const enum Kind {
  /** A string that serves as an object's key. */
  Key = 1,
  /** A string that is a value. */
  String,
  /** Ready-made JSON. */
  Raw,
  /** A double, with its shortest digits. */
  Float,
  /** A float with a fixed number of decimals. */
  Fixed,
  /** A 32-bit float, with its shortest digits. */
  Float32,
  /** A 64-bit integer, signed or unsigned. */
  Integer,
  /** `true` or `false`. */
  Bool,
  /** `null`. */
  Null,
  /** A placeholder whose content is supplied during each emit. */
  Lazy,
  /** A JSON array. */
  Array,
  /** A JSON object. */
  Object,
  /** Items with no container, which are spliced in when the list is appended. */
  List,
  /** A time, which prints as an ISO 8601 string. */
  Date,
}

/** The fields of a node that `inspect` can read. */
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
  /**
   * Whether the node is the root of a paused emit, and its tree has not changed since the pause.
   */
  Unchanged,
}

/** The values of the pool that `gauge` can read. */
export const enum Gauge {
  NodesUsed,
  NodesPeak,
  BytesUsed,
  BytesPeak,
  /** The offset in the input at which the last draft of JSON became invalid. */
  ErrorOffset,
  /** The handle of the lazy node at which the emitter waits, or 0. */
  Lazy,
  /** The address where the state of the current emit ends. */
  EmitEnd,
  /** The handle of the container that the last `build` left open, or 0. */
  Open,
  /** The number of nodes that the tokens of the last `count` would take. */
  Counted,
}

/** The options of an emit, which can be combined with `|`. */
export const enum Flag {
  /** Escapes everything beyond ASCII. */
  Ascii = 1,
  /** Escapes `<`, `>`, `&`, U+2028 and U+2029, for use inside a `<script>` element. */
  Html = 2,
  /** Writes each item of the root on a line of its own (NDJSON), with a newline after each. */
  Lines = 4,
  /** Fails with `OutOfRange` on NaN and the infinities, which otherwise print as null. */
  Finite = 8,
  /** Puts quotes around integers that were given as 64 bits or as digits. */
  QuoteBigints = 16,
  /**
   * Puts quotes around the integers that were last given as `i64` or `u64`, and no others. Only the
   * AssemblyScript library takes it.
   */
  Quote64 = 32,
}

/**
 * More flags, which only the ABI takes. They say what happens to a lone surrogate in a tree's
 * strings and keys.
 */
export const enum Lone {
  /** The lone surrogate becomes U+FFFD. */
  Replace = 64,
  /** The emit fails with `InvalidJson`. */
  Refuse = 128,
  /** The mask of both flags. With neither, a lone surrogate is escaped. */
  Either = Replace | Refuse,
}

/**
 * The bits of an emit's flags from this one up hold the most decimals of a float, plus one. 0 means
 * no rounding.
 */
export const DECIMALS_SHIFT = 8;

/**
 * Plain values enter the module as tokens. A token starts at a multiple of 8 bytes, and has a
 * 32-bit head, a 32-bit size, and that many bytes of payload. The head's low byte is the type, and
 * the rest may name a member's key in the host's key table.
 *
 * The numbers of the types are part of the ABI. The groups of types are named in tokens/token.ts.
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
  /** A flag for a text type: the text continues in the next token. */
  More = 16,
  // No payload: the size is the value.
  Int32 = 32,
  /** A string of `size` UTF-16 units, taken from the joined text that follows the tokens. */
  Units,
  /** Only for `build`: the handle of a node to adopt. */
  Node,
  /** Text: an integer that is too large for 64 bits. */
  Digits,
  /** Any number of doubles, each the milliseconds of a date. */
  Date,
  /** Bytes, as a string of base64. Each piece but the last has a multiple of three. */
  Base64,
  // The numbers 38 and 39 are retired.
  /** Only for an emit: a tree of columns in Arrow's layouts, whose root's cells are written. */
  Cells = 40,
  /** Only for an emit: a string that is refused if it has a surrogate, which is no UTF-8. */
  Utf8,
  /** Like `Cells`, for one cell of a map, whose entries continue the open object. */
  Entries,
  /** A flag for a text type, for `build`: the text began in the previous token. */
  Continued = 64,
  /** An empty raw token, which writes only the separator and the key before a tree. */
  Placeholder = Raw,
}

/** The types of the columns of a `Cells` token. Their numbers are part of the ABI. */
export const enum Cell {
  /** No values. */
  Null,
  /** A bit for each value. */
  Bool,
  // Values of one width.
  Signed,
  Unsigned,
  Float,
  /** An integer, with `scale` of its digits after the point. */
  Decimal,
  /** Days in 4 bytes, or milliseconds in 8. */
  Date,
  // An integer of seconds, with `scale` of its digits after the point.
  Time,
  Timestamp,
  UtcTimestamp,
  Duration,
  // Offsets into the values.
  Text,
  Bytes,
  // Offsets into the cells of one child, or of a key and a value.
  List,
  Map,
  /** A child for each member. */
  Struct,
  /** Values of 16 bytes. */
  Uuid,
  /** Offsets into the values, each of which is one JSON value. */
  Json,
  /** Doubles, each the milliseconds of a date. */
  Milliseconds,
}

/** How a struct's cells are written. These flags take the place of its column's scale. */
export const enum StructFlag {
  /** A member whose validity bit is 0 is left out. */
  OmitNulls = 1,
  /** A cell is the array of its members, which then all stay. */
  AsArray = 2,
}

export const TOKEN_HEADER_BYTES = 8;
/** Each column of a `Cells` token starts with a header of this size. */
export const COLUMN_HEADER_BYTES = 32;
/** The most cells of such a column. */
export const MAX_CELLS = 0xffff;
/** The largest payload of such a token, whose columns refer to one another by 16 bits. */
export const MAX_BLOCK_BYTES = 0xffff - TOKEN_HEADER_BYTES;
/** The largest `scale` of a decimal, on either side of the point. */
export const MAX_SCALE = 1000;
/** `format_cell` takes at most this many bytes, and puts their text this far after them. */
export const MAX_FORMATTED_BYTES = 1536;
/** The bits of a token's head that hold its type, without `More` and `Continued`. */
export const TOKEN_TYPE_BITS = 0xaf;
/** Where a head holds its key's size, which is 0 for no key, and the key's offset in the table. */
export const KEY_SIZE_SHIFT = 8;
export const KEY_OFFSET_SHIFT = 16;
export const MAX_KEY_BYTES = 48;

/**
 * The first and the last millisecond of the years -9999 to 9999. A time that is given as a number
 * beyond them is most likely in a smaller unit.
 */
export const MIN_GIVEN_TIME = -377_705_116_800_000;
export const MAX_GIVEN_TIME = 253_402_300_799_999;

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
/**
 * Spare bytes after a buffer, so that a writer needs to check for room only once for each token.
 */
export const SLACK_BYTES = 128;
// The parts of the emitter's state, which is at the start of a pool's region.
export const CURSOR_BYTES = 80;
export const STYLE_BYTES = 64;
/** The stage is a buffer for compact JSON that is yet to be indented or escaped. */
export const STAGE_BYTES = 496;
export const EMITTER_BYTES = CURSOR_BYTES + STYLE_BYTES + STAGE_BYTES + SLACK_BYTES;

// The fixed addresses of the modules in build/. Their static data lies below INPUT.
export const INPUT = 1536;
export const INPUT_BYTES = 4096;
export const REGION = INPUT + INPUT_BYTES;
export const OUTPUT = REGION + EMITTER_BYTES;

/**
 * The size of the string store: the live text, a draft of the same size, and their headers. The
 * room for the draft also keeps compaction rare when the store is full.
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
