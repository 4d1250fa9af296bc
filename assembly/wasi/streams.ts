// Reads and writes the standard streams of WASI preview 1, and retries short, interrupted and
// would-block calls.

import { fd_read, fd_write, poll_oneoff } from "./wasi_snapshot_preview1";

export const enum Stream {
  In,
  Out,
  Error,
}

export const enum Errno {
  Success = 0,
  Access = 2,
  Again = 6,
  BadDescriptor = 8,
  ConnectionReset = 15,
  Quota = 19,
  FileTooLarge = 22,
  Interrupted = 27,
  Io = 29,
  Directory = 31,
  NoSpace = 51,
  Permission = 63,
  Pipe = 64,
  ReadOnly = 69,
  NotCapable = 76,
}

const enum EventType {
  Read = 1,
  Write = 2,
}

/** An iovec, and after it the count that the host reports. */
@unmanaged
class Transfer {
  address: usize;
  size: usize;
  moved: usize;
}

/** The fields of a subscription that we use. */
@unmanaged
class Subscription {
  userdata: u64;
  type: u64;
  stream: u32;
}

const SUBSCRIPTION_BYTES = 48;
const EVENT_BYTES = 32;

const transfer = changetype<Transfer>(memory.data(offsetof<Transfer>(), 4));
const subscription = changetype<Subscription>(memory.data(SUBSCRIPTION_BYTES, 8));
const EVENT = memory.data(EVENT_BYTES, 8);

/** Reads some bytes, waiting until it can. Returns how many, or the negated errno. */
export function readSome(address: usize, size: usize): i32 {
  let errno: Errno;
  do errno = fd_read(Stream.In, prepareTransfer(address, size), 1, movedAddress());
  while (mayRetry(Stream.In, errno));
  return errno ? -errno : <i32>transfer.moved;
}

export function writeAll(stream: Stream, from: usize, end: usize): Errno {
  while (from < end) {
    const errno = fd_write(stream, prepareTransfer(from, end - from), 1, movedAddress());
    if (mayRetry(stream, errno)) continue;
    if (errno || !transfer.moved) return errno ? errno : Errno.Io;
    from += transfer.moved;
  }
  return Errno.Success;
}

function prepareTransfer(address: usize, size: usize): usize {
  transfer.address = address;
  transfer.size = size;
  return changetype<usize>(transfer);
}


@inline
function movedAddress(): usize {
  return changetype<usize>(transfer) + offsetof<Transfer>("moved");
}

/**
 * If the call would have blocked, waits first. Only then is `poll_oneoff` called, which some hosts
 * lack.
 */
function mayRetry(stream: Stream, errno: Errno): bool {
  if (errno == Errno.Again) {
    subscription.type = stream == Stream.In ? EventType.Read : EventType.Write;
    subscription.stream = stream;
    poll_oneoff(changetype<usize>(subscription), EVENT, 1, movedAddress());
  }
  return errno == Errno.Again || errno == Errno.Interrupted;
}
