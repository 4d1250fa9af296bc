// The command's limits, and the static memory that they size: 8 pages in all.

import { SLACK_BYTES } from "../abi";

/** The most bytes of all arguments together, including 5 for each one's pointer and terminator. */
export const ARGUMENT_BYTES = 128 * 1024;
/** The most bytes of one row, as UTF-8. */
export const ROW_BYTES = 128 * 1024;
export const MAX_COLUMNS = 4096;
export const MAX_PLACEHOLDERS = 1024;
/**
 * How many of a header's names a later line is compared with. It is one for each bit of a `u64`.
 */
export const KNOWN_NAMES = 64;
/** Room for the layouts of the header, of the proposed headers, and of the current line. */
export const MAX_LAYOUTS = 10;
/** How often each of `--null`, `--comment` and `--set` may be given. */
export const MAX_REPEATS = 256;
/**
 * How many rows are searched for the header. Without a limit, a live pipe would hide a misspelt
 * name for ever.
 */
export const MAX_TITLE_ROWS = 1000;

export const READ_BYTES = 48 * 1024;
export const WRITE_BYTES = 32 * 1024;

export const ARGUMENTS = memory.data(ARGUMENT_BYTES + SLACK_BYTES, 8);
/** Decoded input: the row so far, and what was read after it. */
export const TEXT = memory.data(ROW_BYTES + READ_BYTES + SLACK_BYTES);
export const OUTPUT = memory.data(WRITE_BYTES + SLACK_BYTES);
