"""An encoder for Template, written from its specification and not from the dissector."""

from harness.model import Form

RESPONSE = 0x80


def frame(code, payload=b""):
    body = bytes([len(payload), code]) + payload
    return b"\x54\x50" + body + bytes([sum(body) % 256])


def _rebuild(data, change):
    return frame(data[3], change(data[4:-1])[:255]) if len(data) >= 5 else change(data)


TEMPLATE = Form(
    dissector="template",
    protocol="template",
    rebuild=_rebuild,
    identity=("template.code", "template.length"),
    checksums=("template.checksum.status",),
    damage=lambda data: [data[:-1] + bytes([data[-1] ^ 1])],
    detected=True,
)
