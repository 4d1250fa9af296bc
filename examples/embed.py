"""Builds and emits a template under wasmtime, through the ABI of docs/abi.md.

    pip install wasmtime
    python examples/embed.py build/jemi.wasm
"""

import sys
from typing import Iterator

import wasmtime

INPUT, OUTPUT, BUFFER_BYTES = 1536, 6400, 4096
STRING, RAW, FLOAT, FIXED, FLOAT32, INTEGER, BOOL, NULL, LAZY, ARRAY, OBJECT, LIST, DATE = range(2, 15)
LINES = 4


def small_engine() -> wasmtime.Engine:
    """An engine that also starts with little address space. docs/devices.md explains its settings."""
    config = wasmtime.Config()
    config.memory_reservation = 0
    config.memory_guard_size = 0
    config.memory_reservation_for_growth = 0
    config.parallel_compilation = False
    return wasmtime.Engine(config)


class Jemi:
    """A pool in one page. Calling it calls an export, and raises on a negative status."""

    def __init__(self, path: str) -> None:
        self.store = wasmtime.Store(small_engine())
        module = wasmtime.Module.from_file(self.store.engine, path)
        page = wasmtime.MemoryType(wasmtime.Limits(1, 1))
        imports = [wasmtime.Memory(self.store, page) for _ in module.imports]
        self.exports = wasmtime.Instance(self.store, module, imports).exports(self.store)
        self.memory = imports[0] if imports else self.exports["memory"]  # jemi-standalone.wasm has its own
        self("init", 1024, 12288, BUFFER_BYTES)

    def __call__(self, name: str, *arguments: float) -> int:
        result = self.exports[name](self.store, *arguments)
        if result < 0:
            raise RuntimeError(f"{name} returned status {result}")
        return result

    def write(self, text: str) -> int:
        data = text.encode("utf-8", "surrogatepass")
        if data:
            self.memory.write(self.store, data, INPUT)
        return len(data)

    def text(self, text: str, kind: int = STRING) -> int:
        for start in range(0, len(text) or 1, 1024):  # 1,024 characters always fit the input
            self("draft", kind, self.write(text[start : start + 1024]), start)
        return self("create", kind, 0.0, 0)

    def emit(self, node: int, flags: int = 0, indent: str = "") -> Iterator[bytes]:
        size = self("emit", node, flags, self.write(indent))
        while size:
            yield bytes(self.memory.read(self.store, OUTPUT, OUTPUT + size))
            size = self("emit_next")


def main() -> None:
    jemi = Jemi(sys.argv[1])
    temp = jemi("create", FIXED, 0.0, 1)
    frame = jemi("create", OBJECT, 0.0, 0)
    for child in jemi.text("device"), jemi.text("pump-7"), jemi.text("temp"), temp:
        jemi("append", frame, child)

    for reading in 21.53, 21.58:
        jemi("set_number", temp, reading)
        sys.stdout.buffer.writelines(jemi.emit(frame, LINES))


if __name__ == "__main__":
    main()
