// Makes nodes for the builder. Each function returns a handle, or a status that has stuck.

import { Kind } from "../abi";
import { useDates, useFloats } from "../features";
import { resolve } from "../pool/slots";
import { create, setInteger } from "../tree/values";
import { noteFresh } from "./fresh";
import { note, status } from "./status";
import { draftString } from "./text";

export function make(kind: Kind, value: f64 = 0, decimals: i32 = 0): i32 {
  return status ? status : noteFresh(note(create(kind, value, decimals)));
}

export function makeFloat(kind: Kind, value: f64, decimals: i32 = 0): i32 {
  useFloats();
  return make(kind, value, decimals);
}

export function makeText(kind: Kind, text: string): i32 {
  if (!status) note(draftString(kind, text));
  return make(kind);
}

export function makeInteger<T>(value: T): i32 {
  if (!isInteger<T>()) ERROR("An integer node takes an integer type");
  const handle = make(Kind.Integer);
  if (!status) setInteger(resolve(handle), <i64>value, !isSigned<T>());
  return handle;
}

export function makeDate(time: i64): i32 {
  useDates();
  const handle = make(Kind.Date);
  if (!status) setInteger(resolve(handle), time, false);
  return handle;
}
