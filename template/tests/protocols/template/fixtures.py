"""Every message of Template once, with the fields that it must show."""

from harness.model import Fixture, rx, tx
from harness.tshark import PRESENT
from protocols.template.encode import RESPONSE, TEMPLATE, frame

COMMANDS = [
    tx(frame(1), {"template.command": 1, "info": "Read Temperature"}),
    rx(
        frame(RESPONSE | 1, b"\0" + (-237).to_bytes(2, "big", signed=True)),
        {"template.temperature": -23.7, "info": "Read Temperature → OK, temperature -23.7 °C"},
    ),
    tx(frame(2, (90).to_bytes(2, "big")), {"template.period": 90, "info": "Set Period, period 1 min 30 s"}),
    rx(frame(RESPONSE | 2, b"\1"), {"template.request_in": 3, "fieldtap.error_reply": PRESENT}),
]

FIXTURES = [Fixture("template-commands", TEMPLATE, COMMANDS)]
TOUR = Fixture("Template", TEMPLATE, COMMANDS)
