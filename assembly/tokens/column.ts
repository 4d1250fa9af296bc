// The columns of a `Cells` token. They form a tree, and lie one after another, each before its
// children:
//
//   │ header │ offsets │ validity bits │ key │ values │ padding to 8 bytes │
//
// The host fills the first part of each header, and `linkColumns` checks it and fills the rest.

import { COLUMN_HEADER_BYTES, Cell, MAX_BLOCK_BYTES, MAX_SCALE, StructFlag, Token } from "../abi";
import { MAX_TIME_SCALE } from "../number/time";
import { isBetween } from "../range";
import { plainLength } from "../text/blocks";
import { Char } from "../text/chars";
import { TokenHeader } from "./token";

/** What a column's cells are to their parent. */
export const enum Role {
  /** The items of a list or of a struct that is an array, or the values of a map. */
  Item,
  /** A struct's members, whose key is short ASCII that needs no escape. */
  PlainMember,
  Member,
  MapKey,
}

const MAX_PLAIN_KEY_BYTES: usize = 32;


@unmanaged
export class Column {
  type: u8;
  /** The bytes of each value, for a type of one width. */
  width: u8;
  /** For a struct, its `StructFlag`s. */
  scale: i16;
  /** The number of columns above this one. */
  level: u16;
  count: u16;
  keySize: u16;
  valuesSize: u16;
  hasValidity: u8;

  role: u8;
  // The next six fields are distances from the header. They are 0 where there is no such thing.
  toParent: u16;
  toFirstChild: u16;
  toSibling: u16;
  toValidity: u16;
  toKey: u16;
  toValues: u16;
  /** For a container: the cell that is open, and where that ends among its children's cells. */
  openCell: u16;
  childrenEnd: u16;
  /** For a container: its opening bracket, or 0 for none. */
  opening: u8;


  @inline get address(): usize {
    return changetype<usize>(this);
  }


  @inline get parent(): Column {
    return changetype<Column>(this.address - this.toParent);
  }


  @inline get firstChild(): Column {
    return changetype<Column>(this.address + this.toFirstChild);
  }


  @inline get sibling(): Column {
    return changetype<Column>(this.address + this.toSibling);
  }


  @inline get key(): usize {
    return this.address + this.toKey;
  }


  @inline get values(): usize {
    return this.address + this.toValues;
  }


  @inline get hasOffsets(): bool {
    return isBetween(this.type, Cell.Text, Cell.Map) || this.type == Cell.Json;
  }


  @inline get isContainer(): bool {
    return isBetween(this.type, Cell.List, Cell.Struct);
  }


  @inline get isArray(): bool {
    return (
      this.type == Cell.List || (this.type == Cell.Struct && (this.scale & StructFlag.AsArray) != 0)
    );
  }

  /** Where a cell starts among the values, or among the children's cells. */
  @inline offsetAt(index: u32): u32 {
    return load<u16>(this.address + 2 * index, COLUMN_HEADER_BYTES);
  }


  @inline isNullAt(index: u32): bool {
    return this.toValidity != 0 && !bitAt(this.address + this.toValidity, index);
  }
}


@inline
export function bitAt(bits: usize, index: u32): bool {
  return ((<u32>load<u8>(bits + (index >> 3))) >> (index & 7)) & 1 ? true : false;
}

/** Whether the token that was linked last has a struct that leaves out nulls. */
export let hasOmissions = false;

/**
 * Checks a token's columns, and links them into a tree. Returns false unless they are well-formed
 * and `wanted` is one of them. Offsets are checked where they are used.
 */
export function linkColumns(token: TokenHeader, wanted: Column): bool {
  if (offsetof<Column>() > <usize>COLUMN_HEADER_BYTES) ERROR("A column's header is too large");
  if (token.size > <u32>MAX_BLOCK_BYTES) return false;
  const end = token.payload + token.size;
  let previous = changetype<Column>(0);
  let hasWanted = false;
  hasOmissions = false;
  for (let at = token.payload; at < end;) {
    const column = changetype<Column>(at);
    if (at + COLUMN_HEADER_BYTES > end) return false;
    at = layOut(column);
    if (at > end || !hasWholeValues(column) || !attach(column, previous)) return false;
    at += (token.payload - at) & 7;
    previous = column;
    if (column == wanted) hasWanted = true;
  }
  if (token.type == Token.Entries) changetype<Column>(token.payload).opening = 0;
  return hasWanted;
}

/** Finds a column's parts, and returns where they end. */
function layOut(column: Column): usize {
  const count = <u32>column.count;
  let size: u32 = COLUMN_HEADER_BYTES + (column.hasOffsets ? 2 * (count + 1) : 0);
  column.toValidity = column.hasValidity ? <u16>size : 0;
  if (column.hasValidity) size += (count + 7) >> 3;
  column.toKey = <u16>size;
  size += column.keySize;
  column.toValues = <u16>size;
  column.opening = <u8>openingOf(column);
  return column.address + size + column.valuesSize;
}

function openingOf(column: Column): i32 {
  return column.isArray ? Char.OpenArray : Char.OpenObject;
}

function hasWholeValues(column: Column): bool {
  const type: Cell = column.type;
  const count = <u32>column.count;
  const size = <u32>column.valuesSize;
  if (type == Cell.Bool) return count <= 8 * size;
  if (type == Cell.Milliseconds) return column.width == 8 && count * 8 <= size;
  if (!hasOneWidth(type)) return type <= Cell.Json;
  return isFormat(type, column.width, column.scale) && count * column.width <= size;
}

export function hasOneWidth(type: Cell): bool {
  return isBetween(type, Cell.Signed, Cell.Duration) || type == Cell.Uuid;
}

/** Whether a type of one width can have this width and scale. */
export function isFormat(type: Cell, width: u32, scale: i32): bool {
  if (popcnt(width) != 1) return false;
  if (type == Cell.Uuid) return width == 16;
  if (type == Cell.Decimal) return width >= 4 && width <= 32 && <u32>abs(scale) <= <u32>MAX_SCALE;
  const minWidth: u32 = type >= Cell.Date ? 4 : type == Cell.Float ? 2 : 1;
  return width >= minWidth && width <= 8 && <u32>scale <= <u32>MAX_TIME_SCALE;
}

/** Links a column to its parent and its elder sibling, which `previous` is or lies under. */
function attach(column: Column, previous: Column): bool {
  const level = <u32>column.level;
  column.toParent = column.toFirstChild = column.toSibling = 0;
  column.role = <u8>Role.Item;
  if (!previous || !level) return !previous && !level;
  if (level > <u32>previous.level + 1) return false;

  let parent = previous;
  let elder = changetype<Column>(0);
  for (; <u32>parent.level >= level; parent = parent.parent) elder = parent;
  column.toParent = <u16>(column.address - parent.address);
  if (elder) elder.toSibling = <u16>(column.address - elder.address);
  else parent.toFirstChild = column.toParent;

  if (parent.type == Cell.Struct) {
    if (parent.isArray) return true;
    column.role = <u8>(isKeyPlain(column) ? Role.PlainMember : Role.Member);
    if (parent.scale & StructFlag.OmitNulls) hasOmissions = true;
    return true;
  }
  if (parent.type != Cell.Map) return parent.type == Cell.List && !elder;
  if (elder) return elder.role == Role.MapKey;
  column.role = <u8>Role.MapKey;
  return isBetween(column.type, Cell.Bool, Cell.Bytes) || column.type == Cell.Uuid;
}

function isKeyPlain(column: Column): bool {
  const size = <usize>column.keySize;
  return size <= MAX_PLAIN_KEY_BYTES && plainLength(column.key, size) == size;
}
