"""The register as a run saw it, kept as a file that every run on the same register shares."""

import json
from functools import lru_cache

from calculations.code.register import Register
from calculations.plain import from_plain, to_plain
from semcompliance.oracles import evidence


def pin(register: Register) -> str:
    return evidence.keep_bytes(json.dumps(to_plain(register), ensure_ascii=False).encode())


@lru_cache(maxsize=8)
def pinned(sha256: str) -> Register:
    with evidence.opened(sha256) as content:
        return from_plain(Register, json.load(content))
