import { Status } from "../abi";

/** Returns a status's name in `Status`, for a log. A size, which is zero or more, gives "Ok". */
export function statusName(status: i32): string {
  switch (status) {
    case Status.PoolFull:
      return "PoolFull";
    case Status.StringsFull:
      return "StringsFull";
    case Status.BufferTooSmall:
      return "BufferTooSmall";
    case Status.WrongType:
      return "WrongType";
    case Status.OutOfRange:
      return "OutOfRange";
    case Status.StaleNode:
      return "StaleNode";
    case Status.AlreadyAttached:
      return "AlreadyAttached";
    case Status.Cycle:
      return "Cycle";
    case Status.TooDeep:
      return "TooDeep";
    case Status.InvalidJson:
      return "InvalidJson";
    case Status.DocumentChanged:
      return "DocumentChanged";
    case Status.Unavailable:
      return "Unavailable";
    case Status.Waiting:
      return "Waiting";
  }
  return status >= 0 ? "Ok" : "Unknown";
}
