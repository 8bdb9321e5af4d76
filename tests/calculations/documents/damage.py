"""Seeded ways to spoil a file, each of which leaves most of it as it was."""

import copy
import io
import zipfile

from lxml import etree

ODD_VALUES = ["", "0", "-1", "9", "999999999", "x", "²", "{", "$", "%9", "bullet", "none", "restart"]
SCRAPS = [
    "$",
    "$$",
    "{--",
    "--}",
    "{++",
    "++}",
    "\t",
    "\n",
    "\v",
    "|",
    "\\",
    "{",
    "}",
    "(",
    "=",
    " ",
    "F.1.2.3 ",
    "<u>",
]
SCRAPS += ["</p>", "<math>", "<sub>", "If ", " then", "where:", "(a) ", "&", "+--+\n|", "\\(", "\\]", "²", "\a"]


def word(data, random):
    """Still well-formed XML, but with elements missing, repeated, misplaced or given odd values."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = random.choice(["word/document.xml"] * 4 + ["word/numbering.xml"])
    root = etree.fromstring(parts[name])
    for _ in range(random.randint(1, 12)):
        if elements := list(root.iter())[1:]:
            _spoil(random.choice(elements), random.choice(elements), random)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path, content in (parts | {name: etree.tostring(root)}).items():
            archive.writestr(path, content)
    return packed.getvalue()


def _spoil(element, other, random):
    match random.randrange(5):
        case 0:
            element.getparent().remove(element)
        case 1:
            element.append(copy.deepcopy(other))
        case 2:
            element.tag = other.tag
        case 3:
            element.attrib.update({name: random.choice(ODD_VALUES) for name in element.attrib})
        case _:
            for text in list(element.iter("{*}t"))[:1]:
                text.text = "".join(random.choices([each for each in SCRAPS if each.isprintable()], k=2))


def text(data, random):
    spoilt = data.decode()
    for _ in range(random.randint(1, 12)):
        at = random.randrange(len(spoilt) + 1)
        spoilt = spoilt[:at] + random.choice(SCRAPS) + spoilt[at + random.choice([0, 0, 1, 30]) :]
    return spoilt.encode()


def pdf(data, random):
    """Of an uncompressed file. Its length stays the same, so that its table of objects still holds."""
    spoilt = bytearray(data)
    printable = [at for at, byte in enumerate(data) if 32 < byte < 127]
    for at in random.choices(printable, k=random.randint(1, 8)):
        spoilt[at] = random.choice(b"0009-. /[]<>(R")
    return bytes(spoilt)
