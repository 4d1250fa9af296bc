// What every server answers. /open tells how many of the queries have yet to be closed.

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
let open = 0;

async function* query(count, fails) {
  open++;
  try {
    await sleep(10);
    for (let id = 0; id < count; id++) {
      yield { id };
      if (id % 1000 === 999) await sleep(1);
    }
    if (!fails) return;
    await sleep(50);
    throw new Error("connection lost");
  } finally {
    open--;
  }
}

/** Gives a row after `delay` milliseconds, and one more after each `pause`. */
function quiet(delay, pause) {
  open++;
  let timer;
  function give(rows, after) {
    timer = setTimeout(() => (rows.enqueue(1), give(rows, pause)), after);
  }
  return new ReadableStream({
    start: (rows) => give(rows, delay),
    cancel: () => (clearTimeout(timer), void open--),
  });
}

const VALUES = {
  "/open": () => open,
  "/short": () => ({ id: 2n ** 63n, name: "é" }),
  "/long": () => ({ rows: query(50_000) }),
  "/early": () => ({ rows: query(0, true) }),
  "/late": () => ({ rows: query(5000, true) }),
  "/endless": () => ({ rows: query(Infinity) }),
  "/quiet": () => ({ rows: quiet(0, 60_000) }),
  "/seldom": () => ({ rows: quiet(0, 1000) }),
  "/slow": () => ({ rows: quiet(300, 60_000) }),
};

export const valueFor = (url) => VALUES[new URL(url, "http://localhost").pathname]();
