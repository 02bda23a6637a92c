from harness import carriers
from harness.model import rx, tx
from protocols.esp3.encode import ESP3, command, packet, response


def test_commands(tshark):
    frames = [
        rx(response()),
        tx(command(0x02)),
        rx(response(), delay=0.004),
        tx(command(0x02)),
        rx(response(2), delay=0.01),
        tx(command(0x02)),
        rx(b"\1\2\3" + packet(4, b"\x08") * 2),
        tx(command(0x05)[:-1] + b"\0"),
    ]
    assert tshark.statistics(carriers.native(ESP3, frames), "esp3") == {
        "Commands": [5],
        "Commands/CO_WR_RESET": [3],
        "Commands/CO_WR_RESET/Response time (ms)": [2, 7, 4, 10],
        "Commands/CO_WR_RESET/Error replies": [1],
        "Commands/CO_TX_DONE": [2],
        "Responses without a request": [1],
        "Bad checksums": [1],
        "Noise bytes": [3],
    }
