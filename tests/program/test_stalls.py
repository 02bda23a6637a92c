"""Neither a message nor a reconnection holds up the line, or a signal."""

import os
import re
import select
import signal
import socket
import subprocess
import termios
import time

import pytest

from harness.program import FIELDTAP, Capture, baud, converse, open_as_application, set_baud, wait_for
from program.test_listen import ANSWER, ASK


def paused_terminal():
    reader, terminal = os.openpty()
    termios.tcflow(terminal, termios.TCOOFF)
    return reader, terminal


def full_pipe():
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    os.write(writer, bytes(1 << 21))
    os.set_blocking(writer, True)
    return reader, writer


@pytest.fixture
def unread_proxy(request, tmp_path, device, link):
    """The proxy, the application's end of it, and the unread end of its standard error."""
    reader, writer = request.param()
    arguments = [FIELDTAP, "proxy", "--port", device.path, "--link", link, "-o", tmp_path / "out"]
    with subprocess.Popen(arguments, stderr=writer) as process:
        try:
            wait_for(link.exists, 10)
            yield process, open_as_application(link), reader
        finally:
            process.kill()


@pytest.mark.parametrize("unread_proxy", [paused_terminal, full_pipe], indirect=True)
def test_unread_messages_hold_up_nothing(tmp_path, device, link, unread_proxy):
    process, application, _ = unread_proxy
    set_baud(application, 9600)
    wait_for(lambda: baud(device.port_fd) == 9600)
    converse(application, device, ASK, ANSWER)
    process.terminate()
    assert process.wait(10) == 0 and not link.is_symlink()
    assert [record.data for record in Capture((tmp_path / "out").read_bytes()).records] == [ASK, ANSWER]


@pytest.mark.parametrize("unread_proxy", [full_pipe], indirect=True)
def test_dropped_messages_are_counted(device, unread_proxy):
    _, application, reader = unread_proxy
    rates = range(100_000, 101_600)
    converse(application, device, ASK, ANSWER)
    for rate in rates:
        set_baud(application, rate)
        deadline = time.monotonic() + 30
        while baud(device.port_fd) != rate:
            assert time.monotonic() < deadline
            time.sleep(0.0001)
    converse(application, device, ASK, ANSWER)
    text = b""
    while not text.endswith(b"nothing read them\n"):
        assert select.select([reader], [], [], 30)[0]
        text += os.read(reader, 1 << 16)
    said = [int(each) for each in re.findall(rb"has set (\d+) baud", text)]
    dropped = int(re.search(rb"(\d+) messages were dropped", text)[1])
    assert said and dropped and said == list(rates[:-dropped])


def test_a_silent_server_holds_up_no_signal(start):
    with socket.create_server(("127.0.0.1", 0), backlog=0) as server:
        live = start("tcp", "--connect", "%s:%d" % server.getsockname(), "--reconnect")
        # While one connection waits to be accepted, the next gets no answer.
        with server.accept()[0] as first, socket.create_connection(server.getsockname()):
            first.close()
            live.wait_for_message("has ended")
            time.sleep(2.5)
            began = time.monotonic()
            live.stop(signal.SIGINT)
            assert time.monotonic() - began < 3 and "again" not in live.messages
