from protocols.esp3.encode import ESP3


def check(tshark, *frames, options=()):
    """Holds the frames to their expectations in one pass and in two, and returns the packets of the latter."""
    tshark.check(ESP3, list(frames), *options)
    return tshark.check(ESP3, list(frames), "-2", *options)
