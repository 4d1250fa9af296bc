// Builds one line for stderr, piece by piece.

import { SLACK_BYTES } from "../abi";
import { writeUnsigned } from "../number/integer";
import { Char, writeByte } from "../text/chars";
import { textReadTo, writeEscaped } from "../text/escape";
import { Errno, Stream, writeAll } from "../wasi/streams";
import { findMalformed } from "./span";
import { Exit, exit } from "./process";

const MESSAGE_BYTES = 512;
const QUOTED_BYTES = 40;

const BUFFER = memory.data(MESSAGE_BYTES + SLACK_BYTES);

/** A message under construction. An instance is only the address at which its next byte goes. */
@unmanaged
export class Message {
  /** Adds the command's own ASCII text. */
  text(text: string): Message {
    let pos = changetype<usize>(this);
    for (let i = 0; i < text.length; i++) pos = writeByte(pos, text.charCodeAt(i));
    return changetype<Message>(pos);
  }

  number(value: i32): Message {
    return changetype<Message>(writeUnsigned(changetype<usize>(this), value));
  }

  /**
   * Adds the start of the user's text, in quotes, and escaped so that it cannot control a terminal.
   */
  quoted(from: usize, end: usize): Message {
    let pos = writeByte(changetype<usize>(this), Char.Quote);
    pos = writeEscaped(pos, pos + QUOTED_BYTES, from, findMalformed(from, end), false);
    return changetype<Message>(pos).text(textReadTo < end ? '"...' : '"');
  }

  /** Adds a description of a failed read or write. */
  cause(errno: Errno): Message {
    switch (errno) {
      case Errno.NoSpace:
        return this.text("the disk is full");
      case Errno.Quota:
      case Errno.FileTooLarge:
        return this.text("a quota or a limit on file size was reached");
      case Errno.Access:
      case Errno.BadDescriptor:
      case Errno.NotCapable:
      case Errno.Permission:
      case Errno.ReadOnly:
        return this.text("it is not open for that");
      case Errno.ConnectionReset:
        return this.text("the connection was reset");
      case Errno.Directory:
        return this.text("it is a directory");
      case Errno.Io:
        return this.text(
          "an I/O error, such as a closed or non-blocking pipe, a terminal that hung up, a quota or a failing disk",
        );
    }
    return this.text("the host reports an unusual error, WASI errno ").number(errno);
  }

  send(): void {
    writeAll(Stream.Error, BUFFER, writeByte(changetype<usize>(this), Char.Newline));
  }

  exit(status: Exit): void {
    this.send();
    exit(status);
  }
}

export function message(text: string): Message {
  return changetype<Message>(BUFFER).text("jemi: ").text(text);
}
