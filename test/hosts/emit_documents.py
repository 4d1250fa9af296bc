"""Builds the documents on stdin through the ABI of the module in argv[1], and prints them as hex."""

import json
import sys

import embed

jemi = embed.Jemi(sys.argv[1])


def create(kind, value=0.0, decimals=0):
    return jemi("create", kind, float(value), int(decimals))


def container(kind, children):
    node = create(kind)
    for child in children:
        jemi("append", node, build(child))
    return node


def special(spec):
    if spec["$"] == "raw":
        return jemi.text(spec["value"], embed.RAW)
    if spec["$"] == "date":
        return create(embed.DATE, spec["value"])
    if spec["$"] != "integer":
        kind = embed.FIXED if spec["$"] == "fixed" else embed.FLOAT32
        return create(kind, spec["value"], spec.get("decimals", 0))
    node, value = create(embed.INTEGER), int(spec["value"])
    jemi("set_integer", node, value - 2**64 if value >= 2**63 else value, int(value >= 0))
    return node


def build(value):
    if isinstance(value, str):
        return jemi.text(value)
    if isinstance(value, list):
        return container(embed.ARRAY, value)
    if isinstance(value, dict):
        return special(value) if "$" in value else container(embed.OBJECT, sum(value.items(), ()))
    if value is None:
        return create(embed.NULL)
    return create(embed.BOOL if isinstance(value, bool) else embed.FLOAT, value)


results = []
for document in json.load(sys.stdin):
    options = document.get("options", {})
    flags = sum(1 << bit for bit, name in enumerate(["ascii", "html", "lines"]) if options.get(name))
    root = build(document["value"])
    results.append(b"".join(jemi.emit(root, flags, options.get("indent", ""))).hex())
    jemi("free", root)
print(json.dumps(results))
