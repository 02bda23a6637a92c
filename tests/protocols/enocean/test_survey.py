from harness import carriers
from harness.model import rx
from protocols.enocean.encode import PLUG, SENSOR, SWITCH, accepted, heard, sent, table, temperature, ute_query
from protocols.esp3.encode import ESP3


def test_each_device_has_its_name_profile_telegrams_and_rssi(tshark):
    frames = [
        heard(temperature(8), SENSOR, dbm=50),
        heard(temperature(8), SENSOR, dbm=80, status=1),
        heard(temperature(16), SENSOR, dbm=40, status=1),
        heard(b"\xd0\x08", SENSOR, dbm=56),
        heard(ute_query(), PLUG, dbm=71),
        sent(b"\xd2\x01\x00\x64", PLUG),
        accepted(),
        rx(heard(b"\xd2\x04\x60\xe4", PLUG, dbm=74).data + heard(b"\xf6\x30", SWITCH, dbm=90).data),
        rx(heard(b"\xf6\x30", SWITCH + 1).data[:-1] + b"\0"),
    ]
    assert tshark.statistics(carriers.native(ESP3, frames), "enocean", *table((SENSOR, "Küche", "A5-02-05"))) == {
        "Telegrams": [7],
        "Telegrams/0181B2C4 Küche": [3],
        "Telegrams/0181B2C4 Küche/Profile A5-02-05": [2],
        "Telegrams/0181B2C4 Küche/RSSI (dBm)": [2, -53, -56, -50],
        "Telegrams/0181B2C4 Küche/Repeater's copies": [1],
        "Telegrams/0181B2C4 Küche/Through a repeater": [1],
        "Telegrams/05D6E7F8": [2],
        "Telegrams/05D6E7F8/Profile D2-01-0A": [2],
        "Telegrams/05D6E7F8/RSSI (dBm)": [2, -72.5, -74, -71],
        "Telegrams/05D6E7F8/Teach-in telegrams": [1],
        "Telegrams/FF9A3C81": [1],
        "Telegrams/FF9A3C81/Sent by the host": [1],
        "Telegrams/002A6B7C": [1],
        "Telegrams/002A6B7C/RSSI (dBm)": [1, -90, -90, -90],
    }
