// A program whose only number is a date.

import { Flag, pool, stdout } from "../../assembly";

pool.create(8, 8);
const time = pool.date(0);
const frame = pool.array().append(time).append(time.copy().setNull());
time.set(frame.at(0)!.asDate().value - 62_198_755_200_001);

// The edges of the years -9999 to 9999, and then what lies beyond them.
frame.append(pool.date(-377_705_116_800_000)).append(pool.date(253_402_300_799_999));
pool.date(253_402_300_800_000);
const made = pool.clearStatus();
time.set(-377_705_116_800_001);
const set = pool.clearStatus();
frame.append(made).append(set).emit(stdout, Flag.Lines);
