from harness import carriers
from protocols.mytoolit.encode import BLUETOOTH, RESET, STU, VOLTAGE, ack, ask, full, readings, refuse
from protocols.mytoolit.fixtures import start, stop


def test_streams_and_commands(tshark):
    frames = [
        ack(RESET),
        ask(BLUETOOTH, full([12]), STU),
        refuse(BLUETOOTH, full([1]), STU, delay=0.004),
        start((1,), 3),
        readings(250, delay=0.002),
        readings(7, code=VOLTAGE),
        readings(251),
        readings(60, lost=64),
        readings(60),
        readings(8, code=VOLTAGE),
        readings(63, lost=2),
        *stop(),
        readings(1),
        readings(2),
    ]
    first, second = "Streamed frames/STH 1 Data from frame 5", "Streamed frames/STH 1 Data from frame 14"
    voltage = "Streamed frames/STH 1 Voltage from frame 6"
    for passes in ([], ["-2"]):
        rows = tshark.statistics(carriers.socketcan(frames), "mytoolit", *passes)
        assert {path: row for path, row in rows.items() if not path.startswith("Samples")} == {
            "Streamed frames": [74],
            first: [70],
            f"{first}/Received": [4],
            f"{first}/Lost": [66],
            f"{first}/Gaps (frames)": [2, 33, 2, 64],
            f"{first}/Repeated": [1],
            voltage: [2],
            f"{voltage}/Received": [2],
            f"{voltage}/Lost": [0],
            second: [2],
            f"{second}/Received": [2],
            f"{second}/Lost": [0],
            "Commands": [3],
            "Commands/Reset": [0],
            "Commands/Bluetooth Read RSSI": [1],
            "Commands/Bluetooth Read RSSI/Error replies": [1],
            "Commands/Bluetooth Read RSSI/Response time (ms)": [1, 4, 4, 4],
            "Commands/Data": [2],
            "Commands/Data/Response time (ms)": [2, 6, 2, 10],
            "Responses without a request": [1],
            "Bad checksums": [0],
            "Noise bytes": [0],
        }
