"""Tracked changes as CriticMarkup: `{--old--}`, `{++new++}` and `{~~old~>new~~}`."""

import re

_CHANGE = re.compile(
    r"\{--(?P<deleted>.*?)--\}|\{\+\+(?P<inserted>.*?)\+\+\}|\{~~(?P<old>.*?)~>(?P<new>.*?)~~\}|\{>>.*?<<\}", re.DOTALL
)
_MARK = re.compile(r"\{--|--\}|\{\+\+|\+\+\}|\{~~|~~\}")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")


def accept(text: str) -> str:
    return _resolve(text, "inserted", "new")


def reject(text: str) -> str:
    return _resolve(text, "deleted", "old")


def unmatched_mark(text: str) -> re.Match[str] | None:
    """The first mark that opens or closes no change."""
    return _MARK.search(_CHANGE.sub(lambda change: " " * len(change[0]), text))


def _resolve(text: str, *kept_groups: str) -> str:
    pieces: list[str] = []
    position = 0
    for change in _CHANGE.finditer(text):
        pieces.append(text[position : change.start()])
        pieces += [change[group] or "" for group in kept_groups]
        position = change.end()
    pieces.append(text[position:])

    resolved: list[str] = []
    for piece in filter(None, pieces):
        # `{++\times++}X` must not become the unknown command `\timesX`.
        if resolved and piece[0].isascii() and piece[0].isalpha() and _ends_in_command(resolved[-1]):
            resolved.append(" ")
        resolved.append(piece)
    return "".join(resolved)


def _ends_in_command(piece: str) -> bool:
    return _ENDS_IN_COMMAND.search(piece[-30:]) is not None
