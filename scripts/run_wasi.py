"""Stands in for wasmtime's command, by its Python package, with the few flags that the docs use.

    run_wasi.py [run] [FLAG]... FILE [ARGUMENT]...
    run_wasi.py compile [FLAG]... -o OUTPUT FILE
"""

import argparse
import sys
from pathlib import Path

import wasmtime

COMPONENT_HEADER = b"\0asm\x0d\0\x01\0"


def run_module(store: wasmtime.Store, module: wasmtime.Module) -> int:
    linker = wasmtime.Linker(store.engine)
    linker.define_wasi()
    instance = linker.instantiate(store, module)
    try:
        instance.exports(store)["_start"](store)
    except wasmtime.ExitTrap as exit_trap:
        return exit_trap.code
    return 0


def run_component(store: wasmtime.Store, path: str) -> int:
    from wasmtime.component import Component, Linker

    component = Component.from_file(store.engine, path)
    linker = Linker(store.engine)
    linker.add_wasip2()
    instance = linker.instantiate(store, component)
    name = next(name for name in component.type.exports(store.engine) if name.startswith("wasi:cli/run"))
    run = instance.get_func(store, instance.get_export_index(store, "run", instance.get_export_index(store, name)))
    try:
        return int(run(store).tag != "ok")
    except wasmtime.ExitTrap as exit_trap:
        return exit_trap.code


def engine_for(options: argparse.Namespace) -> wasmtime.Engine:
    config = wasmtime.Config()
    if options.target:
        config.target = options.target
    for setting in options.settings:
        name, value = setting.split("=")
        setattr(config, name.replace("-", "_"), int(value) if value.isdigit() else value == "y")
    return wasmtime.Engine(config)


def run(engine: wasmtime.Engine, options: argparse.Namespace) -> int:
    wasi = wasmtime.WasiConfig()
    wasi.argv = options.command
    wasi.inherit_stdin()
    wasi.inherit_stdout()
    wasi.inherit_stderr()
    store = wasmtime.Store(engine)
    store.set_wasi(wasi)
    path = options.command[0]
    if options.allow_precompiled:
        return run_module(store, wasmtime.Module.deserialize_file(engine, path))
    if Path(path).read_bytes().startswith(COMPONENT_HEADER):
        return run_component(store, path)
    return run_module(store, wasmtime.Module.from_file(engine, path))


def main() -> None:
    parser = argparse.ArgumentParser()
    parser.add_argument("-O", "-C", dest="settings", action="append", default=[])
    parser.add_argument("--target")
    parser.add_argument("--allow-precompiled", action="store_true")
    parser.add_argument("-o", dest="output")
    parser.add_argument("command", nargs=argparse.REMAINDER)
    subcommand = sys.argv.pop(1) if sys.argv[1] in ("run", "compile") else "run"
    options = parser.parse_args()
    engine = engine_for(options)
    if subcommand == "run":
        sys.exit(run(engine, options))
    Path(options.output).write_bytes(wasmtime.Module.from_file(engine, options.command[0]).serialize())


main()
