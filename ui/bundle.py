#!/usr/bin/env python3
"""Joins the page into one file. Usage: bundle.py OUTPUT TEMPLATE STYLE LIBRARY MODULE...

The modules share one scope there, so their imports are dropped and their names must differ.
"""
import base64
import hashlib
import re
import sys
from pathlib import Path


def read(path: str) -> str:
    return Path(path).read_text(encoding="utf-8")


def policy_hash(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"


def bundle(template: str, style: str, library: str, modules: list[str]) -> str:
    code = re.sub(r"^import .*\n|^export ", "", "\n".join(modules), flags=re.MULTILINE)
    library = re.sub(r"^//# sourceMappingURL=.*", "", library, flags=re.MULTILINE)
    parts = {
        "style": style,
        "library": library,
        "code": code,
        "hashes": f"{policy_hash(library)} {policy_hash(code)}",
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: parts.get(slot[1], slot[0]), template)


if __name__ == "__main__":
    template, style, library, *modules = map(read, sys.argv[2:])
    Path(sys.argv[1]).write_text(bundle(template, style, library, modules), encoding="utf-8")
