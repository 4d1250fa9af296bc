// A program whose only number is a date.

import { Flag, pool, stdout } from "../../assembly";

pool.create(8, 8);
const time = pool.date(0);
const frame = pool
  .array()
  .append(time)
  .append(time.copy().setNull())
  .append(pool.date(i64.MIN_VALUE));
time.set(frame.at(0)!.asDate().value - 62_198_755_200_001);
frame.emit(stdout, Flag.Lines);
