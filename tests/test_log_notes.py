"""What the dissectors make of an import's notes. The words are spelt out here, because saved captures hold them."""

import pytest

from harness import carriers
from harness.model import stream_fixtures, tx
from protocols.bsmp import encode as bsmp
from protocols.enocean import encode as enocean
from protocols.esp3.encode import command
from protocols.mytoolit import encode as mytoolit

SKIPPED = "Skipped in the log: line 7"
ANSWERED = "The log says that this request was answered"
UNANSWERED = "The log says that this request got no response"
MASKED = 0xEEEEEEEE
PASSES = pytest.mark.parametrize("passes", [(), ("-2",)], ids=["one pass", "two passes"])


def commented(interface, *comments):
    for record, texts in zip(interface.records, comments):
        record.comments = (texts,) if isinstance(texts, str) else texts
    return interface


def counts(tshark, capture, name, *options):
    return [len(values) for values, in tshark.fields(capture, [name], *options)]


def reset(delay=0.01):
    return mytoolit.ask(mytoolit.RESET, delay=delay)


@PASSES
def test_skipped_lines_warn_once_wherever_the_words_stand(tshark, passes):
    frame = command(0x08)
    frames = [tx(frame), tx(frame * 3), tx(frame), tx(frame), tx(frame[:3]), tx(frame[3:]), tx(b"\x01\x02")]
    comments = (), SKIPPED, "Skipped in the morning", ("Mine", f"Rebuilt. {SKIPPED}"), SKIPPED, (), SKIPPED
    capture = commented(carriers.exported(frames, "esp3"), *comments)
    assert counts(tshark, capture, "fieldtap.log.skipped", *passes) == [0, 1, 0, 1, 1, 0, 1]
    rows = tshark.columns(capture, *passes)
    assert ["".join(row).count("[log lines skipped]") for row in rows] == [0, 1, 0, 1, 1, 0, 1]


def test_every_carrier_of_an_import_warns_of_skipped_lines(tshark):
    forms = {fixture.form.dissector: fixture.frames[0] for fixture in stream_fixtures()}
    forms["wm_bus"] = tx(bytes.fromhex("0A442D2C785634121B1678"))
    capture = carriers.exported([], "")
    for dissector, frame in forms.items():
        capture.records += carriers.exported([frame], dissector).records
    assert counts(tshark, commented(capture, *[SKIPPED] * len(forms)), "fieldtap.log.skipped") == [1] * len(forms)
    assert counts(tshark, commented(carriers.socketcan([reset(), reset()]), SKIPPED), "fieldtap.log.skipped") == [1, 0]


@pytest.mark.parametrize(
    "note, no_response, unanswered, retries",
    [
        ((), [1, 1, 1], [0, 1, 1], [0, 1, 0]),
        (ANSWERED, [0, 0, 0], [0, 0, 0], [0, 0, 0]),
        (UNANSWERED, [1, 1, 1], [1, 1, 1], [0, 0, 0]),
    ],
)
def test_a_request_has_the_fate_that_the_log_gives_it(tshark, note, no_response, unanswered, retries):
    capture = commented(carriers.socketcan([reset(), reset(), reset(delay=60)]), note, note, note)
    rows = tshark.fields(capture, ["mytoolit.no_response", "mytoolit.unanswered", "mytoolit.retries"], "-2")
    assert [[len(cell) for cell in column] for column in zip(*rows)] == [no_response, unanswered, retries]


@PASSES
@pytest.mark.parametrize("note, overtakes", [((), [0, 1, 1]), (UNANSWERED, [0, 0, 0])])
def test_a_request_that_got_nothing_is_not_overtaken(tshark, note, overtakes, passes):
    frames = [tx(bsmp.packet(node, bsmp.message(0x12, b"\x00"))) for node in (4, 4, 2)]
    capture = commented(carriers.exported(frames, "bsmp.serial"), note, note, note)
    assert counts(tshark, capture, "bsmp.overtakes", *passes) == overtakes


def story(device):
    """For each field, frames that give it if `device` is one device."""
    taught = [enocean.teach_in_4bs("A5-02-05", 0x00B), enocean.temperature(20)]
    keyed = [*enocean.secure_teach_in(0xF3, 5, split=16), enocean.secure(enocean.temperature(20), 0xF3, 5)]
    key_for_it = enocean.sent(enocean.secure_teach_in(0xF3, 5, split=16)[0], to=device)
    return {
        "enocean.profile": [enocean.heard(telegram, device) for telegram in taught],
        "enocean.decrypted": [enocean.heard(telegram, device) for telegram in keyed],
        "enocean.key.learned_in": [key_for_it, enocean.sent(keyed[-1], to=device)],
        "enocean.chain.part_in": [enocean.heard(part, device) for part in enocean.cdm(b"\xd2" + bytes(12))],
        "enocean.sender.foreign": [*enocean.read_base_id(), enocean.sent(taught[1], sender=device)],
        "enocean.unanswered": [enocean.heard(enocean.ute_query(), device)] * 2,
        "reman.unanswered": [enocean.sent(enocean.sys_ex(0x006)[0], to=device)] * 2,
        "enocean.teach_in.misaddressed": [enocean.sent(enocean.ute_response(), to=device, sender=device)],
    }


@pytest.mark.parametrize("name", story(MASKED))
def test_a_masked_id_is_not_taken_for_one_device(tshark, name):
    for device, is_there in (MASKED - 1, True), (MASKED, False):
        assert any(counts(tshark, carriers.exported(story(device)[name], "esp3"), name, "-2")) == is_there


def test_a_masked_id_is_shown_as_such_and_the_table_may_give_it_a_profile(tshark):
    capture = carriers.exported([enocean.heard(enocean.temperature(20), MASKED, to=MASKED)], "esp3")
    (packet,) = tshark.packets(capture, *enocean.table(("EEEEEEEE", "", "A5-02-05")))
    packet.check({"source": "masked ID", "destination": "masked ID", "enocean.profile": "A5-02-05"})
    assert packet.labels("enocean.sender") == ["Sender: masked ID (0xeeeeeeee)"]
