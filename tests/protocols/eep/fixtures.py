from harness.model import Fixture, rx
from protocols.eep.encode import device_table, teach_in
from protocols.eep.samples_4bs import FOUR_BYTES, SWITCHES
from protocols.eep.samples_vld import VARIABLE
from protocols.esp3.encode import ESP3, response


def taught(samples):
    """Each device teaches in first, so that the capture needs no table."""
    frames, known = [], set()
    for sample in samples:
        if sample.profile not in known:
            frames.append(teach_in(sample.profile))
            known.add(sample.profile)
        frames.append(sample.frame())
        if sample.to_device:
            frames.append(rx(response(), {"esp3.return_code": 0}))
    return frames


FIXTURES = [
    Fixture("eep-4bs", ESP3, taught(FOUR_BYTES)),
    Fixture("eep-vld", ESP3, taught(VARIABLE)),
    Fixture("eep-switches", ESP3, [each.frame() for each in SWITCHES], device_table(each.profile for each in SWITCHES)),
]
