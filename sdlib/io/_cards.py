"""The cards of Nastran's bulk data, in small, large or free fields, through pyYeti."""

import re
from collections import Counter
from collections.abc import Container
from io import StringIO
from typing import NamedTuple

from .._core.errors import InputError
from .._core.progress import Progress
from ._numbers import bad_line
from ._source import by_library, optional

_BATCH = 5000  # lines that pyYeti gets at a time, so that progress can show


class Card(NamedTuple):
    """One card, with its continuation lines joined."""

    name: str
    line: str  # the first, to be quoted in errors
    fields: list[int | float | str]  # from the second field on, with "" for a blank

    def whole(self, start: int, count: int, wanted: str) -> list[int]:
        """Return fields that must be the numbers of nodes or coordinate systems."""
        found = [n for n in self.fields[start : start + count] if isinstance(n, int)]
        if len(found) < count or not 0 <= min(found) <= max(found) < 10**18:
            raise bad_line(self.line, wanted)
        return found

    def point(self, start: int) -> list[float]:
        """Return three coordinates. A blank one is 0."""
        fields = [*self.fields[start : start + 3], "", "", ""][:3]
        if any(field and isinstance(field, str) for field in fields):
            raise bad_line(self.line, "numbers as coordinates, each in its own field")
        return [float(field or 0) for field in fields]


def read_cards(
    lines: list[str], wanted: Container[str], counted: re.Pattern[str] | None = None
) -> tuple[list[Card], Counter[str]]:
    """Return the `wanted` cards, and the count of all cards by name.

    pyYeti ends a card where its lines change their format, though Nastran allows that. So it
    gets each line as a card of its own, and the lines are joined here. A replicated card is
    refused if it is wanted, or if its name is `counted` and so its count would be wrong.
    """
    cards, names, name = [], Counter[str](), ""
    pieces: list[tuple[Card, int, str]] = []
    for commented in lines:
        line = commented.partition("$")[0].expandtabs()
        if not line.strip() or line.startswith(("#", "//")):
            continue
        free = "," in line[:72]
        first, rest = line.split(",", 1) if free else (line[:8], line[8:])
        if word := re.match(r"\s*([A-Za-z]\w*)", first):
            names[name := word[1].upper()] += 1
            if name in wanted:
                if first[word.end() :].strip(" *"):
                    raise bad_line(line, "fields that are 8 or 16 wide, or parted by commas")
                cards.append(Card(name, line, []))
        elif first.lstrip().startswith("=") and (
            name in wanted or (counted and counted.match(name))
        ):
            raise InputError(
                f"sdlib doesn't expand replicated cards, such as {line.strip()[:60]!r}. "
                "Export the model with every card written out."
            )
        elif not re.match(r"\s*($|[+*])", first) and name in wanted:
            if not re.search(r"\d", line):  # a closing remark
                continue
            raise bad_line(line, "the name of a card, or continue the card above it")
        if name in wanted:
            pieces += [(cards[-1], *piece) for piece in _as_cards(rest, "*" in first, free)]

    rdcards = optional("pyyeti.nastran.bulk").rdcards
    with by_library("Nastran file"), Progress(len(pieces), "lines read") as bar:
        for start in range(0, len(pieces), _BATCH):
            batch = pieces[start : start + _BATCH]
            text = StringIO("\n".join(alone for _, _, alone in batch))
            split = rdcards(text, "line", return_var="list", blank="")
            for (card, width, _), fields in zip(batch, split, strict=True):
                card.fields.extend([*fields, *[""] * width][:width])
            bar.show(start + len(batch))
    return cards, names


def _as_cards(data: str, large: bool, free: bool) -> list[tuple[int, str]]:
    """Return a line's data as cards of one line, each after the number of fields that it fills."""
    width = 4 if large else 8
    if not free:
        return [(width, f"{'LINE*' if large else 'LINE':8}{data[:64]}")]
    fields = data.rstrip(", ").split(",")
    if len(fields) == width + 1 and not re.match(r"\s*[-.\d]", fields[-1]):
        fields.pop()  # the mark of a continuation; other fields may run on past a line's width
    starts = range(0, len(fields), width)
    return [(width, ",".join(["LINE", *fields[start : start + width]])) for start in starts]
