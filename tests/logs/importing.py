"""Runs the import on a text or on bytes."""

from harness.program import Capture, run


def attempt(content, *options):
    data = content.encode() if isinstance(content, str) else content
    return run("import", "-", "-o", "-", *options, input=data)


def imported(content, *options):
    done = attempt(content, *options)
    assert done.returncode == 0, done.stderr
    capture = Capture(done.stdout)
    capture.messages, capture.content = done.stderr.decode(), done.stdout
    return capture


def refusal(content, *options):
    done = attempt(content, *options)
    assert done.returncode == 1 and not done.stdout, done.stderr
    return done.stderr.decode()


def untidy_forms(text):
    """The same log as editors, Windows, terminals and bug reports have it."""
    lines = text.splitlines()
    foreign = "2026-03-14 09:26:53.000 [INFO ] [zigbee] - Node 00158D0001A2B3C4 sent 0104000601020304AABB in 12 ms"
    return {
        "Notepad": ("My log, Küche\r\n\r\n" + "\r\n".join(lines)).encode("utf-16"),
        "old Mac, indented": "\r\r".join(f"\t{line}  " for line in lines).encode("utf-8-sig"),
        "Windows-1252": "\r\n".join(["Zähler", *lines]).encode("cp1252"),
        "quoted": "\n".join(["See here:", *(f"> {line}" for line in ["```", *lines, "```"])]).encode(),
        "coloured": "\n".join(f"\x1b[0;36m{line}\x1b[0m" for line in lines).encode(),
        "after much else": (f"{foreign}\n" * 1500 + text).encode(),
    }
