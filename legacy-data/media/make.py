"""Makes the samples from plain.txt with iconv, dd and the standard library. It shares no code with OPNET."""

import struct
import subprocess
from pathlib import Path

HERE = Path(__file__).parent
PLAIN = (HERE / "plain.txt").read_text()
TITLE = "REDE DE SÃO JOÃO, ESTAÇÃO CENTRAL\n"


def through(command: str, data: bytes) -> bytes:
    return subprocess.run(command.split(), input=data, capture_output=True, check=True).stdout


def iconv(text: str, encoding: str) -> bytes:
    return through(f"iconv -f UTF-8 -t {encoding}", text.encode())


def cards(text: str, length: int = 80) -> str:
    return "".join(line.ljust(length) for line in text.splitlines())


def described(data: bytes, flags: int = 0) -> bytes:
    return struct.pack(">HBB", len(data) + 4, flags, 0) + data


def blocked(records: list[bytes], size: int) -> bytes:
    blocks = [b""]
    for record in map(described, records):
        if 4 + len(blocks[-1]) + len(record) > size:
            blocks.append(b"")
        blocks[-1] += record
    return b"".join(map(described, blocks))


def spanned(records: list[bytes], size: int) -> bytes:
    """A segment's flag is 0 for a whole record, 1 for the first part, 2 for the last and 3 for one between."""
    blocks = [b""]
    for record in records:
        is_first = True
        while record:
            if size - 8 - len(blocks[-1]) < 1:
                blocks.append(b"")
            room = size - 8 - len(blocks[-1])
            flags = (len(record) > room) + (0 if is_first else 2)
            blocks[-1] += described(record[:room], flags)
            record, is_first = record[room:], False
    return b"".join(map(described, blocks))


def hexadecimal(value: float) -> bytes:
    """An IBM REAL*4, for a value of 1 or more that it holds exactly."""
    power = 0
    while value >= 1:
        value, power = value / 16, power + 1
    return bytes([64 + power]) + int(value * 2**24).to_bytes(3, "big")


def integers(values: list[int]) -> bytes:
    return struct.pack(f">{len(values)}i", *values)


def statements() -> list[list[int]]:
    numbers = [int(word) for word in PLAIN.split()]
    end = 8 + numbers[0]
    arcs = [numbers[start : start + 3] for start in range(end + 1, len(numbers), 3)]
    return [numbers[:8], numbers[8:end], [numbers[end]], *arcs]


def samples() -> dict[str, bytes]:
    lines = [iconv(line, "IBM037") for line in PLAIN.splitlines()]
    listing = "1" + PLAIN.replace("\n", "\n ").removesuffix(" ")
    head, arcs = statements()[:3], statements()[3:]
    reals = [
        *map(integers, head),
        *(integers(arc[:2]) + hexadecimal(arc[2] / 4) for arc in arcs),
    ]
    return {
        "ebcdic-037-fb80.bin": iconv(cards(PLAIN), "IBM037"),
        "ebcdic-275-title.bin": iconv(cards(TITLE + PLAIN), "IBM275"),
        "ebcdic-500-lf.bin": iconv("NETWORK [1]\n" + PLAIN, "IBM500"),
        "ebcdic-1047-nel.bin": iconv(("NETWORK [1]\n" + PLAIN).replace("\n", "\x85"), "IBM1047"),
        "ebcdic-fba133.bin": iconv(cards(listing, 133), "IBM037"),
        "ebcdic-v.bin": b"".join(described(described(line)) for line in lines),
        "ebcdic-vb.bin": blocked(lines, 400),
        "ebcdic-vbs.bin": spanned(lines, 64),
        "ebcdic-rdw.bin": b"".join(map(described, lines)),
        "ebcdic-dd-nul.bin": through("dd obs=512 cbs=80 conv=ebcdic", PLAIN.encode()).ljust(4096, b"\0"),
        "ascii-fb80.bin": through("dd cbs=80 conv=block", PLAIN.encode()),
        "asa.txt": listing.encode(),
        "dos-ctrl-z.txt": PLAIN.replace("\n", "\r\n").encode().ljust(1024, b"\x1a"),
        "mac-cr.txt": PLAIN.replace("\n", "\r").encode(),
        "utf-8-bom.txt": (TITLE + PLAIN).encode("utf-8-sig"),
        "utf-16le.txt": iconv("\ufeff" + PLAIN.replace("\n", "\r\n"), "UTF-16LE"),
        "utf-16be.txt": iconv("\ufeff" + PLAIN, "UTF-16BE"),
        "latin-1.txt": iconv(TITLE + PLAIN, "LATIN1"),
        "free-commas.txt": "".join(", ".join(map(str, values)) + "\n" for values in statements()).encode(),
        "unformatted-ibm.bin": spanned([integers(values) for values in statements()], 64),
        "../layouts/real-lengths.ibm.deck": spanned(reals, 64),
    }


if __name__ == "__main__":
    for name, content in samples().items():
        (HERE / name).write_bytes(content)
