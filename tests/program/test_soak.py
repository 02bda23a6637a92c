"""Drives the proxy through a seeded run of mishaps, and holds its capture to what has passed through it.

FIELDTAP_SOAK_SEEDS=100 makes it a long run.
"""

import bisect
import os
import random
import re
import sys
import time
from collections import namedtuple
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness.model import RX, TX
from harness.program import Capture, Clock, open_as_application, receive, send, wait_for
from protocols.esp3.encode import be, command, response

Sent = namedtuple("Sent", "offset direction delivered time")


class Soak:
    """One end sends at a time, so `stream` has the bytes of both directions in the order of the capture."""

    def __init__(self, generator, folder, device, link, start):
        self.generator, self.device, self.link = generator, device, link
        self.clock, self.bytes_read = Clock(folder / "clock"), folder / "read"
        self.bytes_read.write_bytes(bytes(8))
        options = ["--port", device.path, "--link", link, "--protocol", "esp3", "-b", "filesize:500"]
        self.live = start("proxy", *options, env={**self.clock.env, "SHIM_READ": str(self.bytes_read)})
        self.application = open_as_application(link)
        self.stream, self.sent, self.replugs, self.steps = bytearray(), [], 0, []

    def send(self, direction, count, size=60, delivered=True):
        """Sends numbered frames, and checks that they arrive unchanged. Returns when the proxy is done with them."""
        start = len(self.stream)
        for _ in range(count):
            body = be(len(self.sent), 4) + self.generator.randbytes(self.generator.randrange(size))
            self.sent.append(Sent(len(self.stream), direction, delivered, time.time() + self.clock.error))
            self.stream += command(0x13, body) if direction == TX else response(0, body)
        data = bytes(self.stream[start:])
        source, sink = (self.application, self.device.fd) if direction == TX else (self.device.fd, self.application)
        with ThreadPoolExecutor(1) as pool:
            pool.submit(send, source, data)
            assert not delivered or receive(sink, len(data)) == data
        wait_for(lambda: int.from_bytes(self.bytes_read.read_bytes(), sys.byteorder) == len(self.stream))
        self.live.wait_until_idle()

    def talk(self):
        for direction in self.generator.sample([TX, RX], 2):
            self.send(direction, self.generator.randint(1, 20))

    def replug(self):
        self.replugs += 1
        self.device.unplug()
        self.live.wait_for_message("unplugged", self.replugs)
        self.send(TX, 3, delivered=False)
        self.device.plug_in()
        self.live.wait_for_message("reopened", self.replugs)

    def reopen(self):
        os.close(self.application)
        self.send(RX, 3, delivered=False)
        self.application = open_as_application(self.link)

    def step_clock(self):
        self.steps.append(self.generator.choice([-1, 1]) * self.generator.randint(100, 10**6))
        self.clock.step(self.steps[-1])

    def fill_disk(self):
        self.live.fill_disk(self.generator.randrange(3000))

    def free_disk(self):
        self.live.fill_disk(None)

    def overflow(self):
        """More than the proxy holds in memory passes while the disk is full."""
        self.fill_disk()
        for _ in range(11):
            self.send(RX, 500, size=2000)

    def check(self, records):
        """Returns how many gaps there are."""
        offsets, at, gaps = [each.offset for each in self.sent], 0, 0
        for record in records:
            if record.dropped:
                assert f"{record.dropped} records were dropped" in record.comment
                resumed = self.stream.index(record.data, at + 1)
                missing = bisect.bisect_left(offsets, resumed) - bisect.bisect_left(offsets, at)
                # A busy machine may pause within a frame, which then makes two records.
                assert 0 < missing <= record.dropped <= missing + 20
                at, gaps = resumed, gaps + 1
            sent = self.sent[bisect.bisect_right(offsets, at) - 1]
            assert record.data == self.stream[at : at + len(record.data)] and record.direction == sent.direction
            assert ("Not delivered" not in record.comment) == sent.delivered
            assert sent.time - 0.02 < record.time < sent.time + 60
            at += len(record.data)
        assert at == len(self.stream)
        return gaps


@pytest.mark.parametrize("seed", range(int(os.environ.get("FIELDTAP_SOAK_SEEDS", "1"))))
def test_soak(tmp_path, device, link, start, seed):
    generator = random.Random(seed)
    soak = Soak(generator, tmp_path, device, link, start)
    mishaps = [soak.replug, soak.reopen, soak.step_clock, soak.fill_disk, soak.free_disk] * 8 + [soak.overflow]
    for mishap in generator.sample(mishaps, len(mishaps)):
        mishap()
        soak.talk()
    soak.free_disk()
    wait_for(lambda: soak.talk() or soak.stream[-8:] in soak.live.files[-1].read_bytes())
    dropped = soak.live.stop(status=1).statistics[5]

    captures = [Capture(path.read_bytes()) for path in soak.live.files]
    records = [record for capture in captures for record in capture.records]
    assert all(capture.whole for capture in captures)
    assert soak.check(records) > 0 and dropped == sum(record.dropped for record in records)
    comments = "\n".join(record.comment for record in records)
    assert [round(float(each)) for each in re.findall(r"stepped by (\S+) s", comments)] == soak.steps
    assert comments.count("is gone") == comments.count("is back") == soak.replugs
