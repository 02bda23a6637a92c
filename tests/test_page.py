"""`-z fieldtap,page`, on synthetic traffic."""

import html.parser
import random
import re

from flats import FLATS, HOUR, KEY, LEAKING, STOPPED, capture, day, listing, reading
from protocols.wm_bus.encode import Meter, packet


class Page(html.parser.HTMLParser):
    """`rows` has the text and the elements of each table body."""

    def __init__(self, source):
        super().__init__()
        self.source, self.elements, self.rows = source, [], [{"text": "", "elements": []}]
        self.feed(source)

    def handle_starttag(self, tag, attrs):
        if tag == "tbody":
            self.rows.append({"id": dict(attrs).get("id"), "text": "", "elements": []})
        self.elements.append((tag, dict(attrs)))
        self.rows[-1]["elements"].append(self.elements[-1])

    def handle_data(self, data):
        self.rows[-1]["text"] += data

    @property
    def devices(self):
        return [row for row in self.rows if row.get("id")]


def page(tshark, events, names):
    listed = tshark.folder / "meters.csv"
    listed.write_text(listing(names), encoding="utf-8")
    options = ["-o", f"fieldtap.devices:{listed}", "-q", "-z", "fieldtap,page"]
    return Page(tshark.run("-r", tshark.save(capture(events)), *options))


def named(row, wanted):
    return [attributes for tag, attributes in row["elements"] if tag == wanted]


def hours(row, *places):
    """Of places in a chart of a day."""
    return [round(24 * int(x) / int(named(row, "svg")[0]["viewbox"].split()[2])) for x in places]


def test_a_leak_and_a_silence_come_first_and_are_shaded(tshark):
    shown = page(tshark, day(), FLATS)
    leaking, stopped, *healthy = shown.devices
    assert "<h1>2 warnings</h1>" in shown.source
    assert [named(row, "a")[0]["href"] for row in shown.rows[1:3]] == ["#" + leaking["id"], "#" + stopped["id"]]
    for row, number, begins, heard_until in (leaking, LEAKING, 15, 24), (stopped, STOPPED, 13, 13):
        assert FLATS[number] in row["text"]
        assert [hours(row, each["x"], each["width"]) for each in named(row, "rect")] == [[begins, 24 - begins]] * 2
        assert [hours(row, re.findall(r"H(\d+)", each["d"])[-1]) for each in named(row, "path")] == [[heard_until]] * 2
    assert [row["text"][:6] for row in healthy] == ["Flat 1", "Flat 3", "gatewa"]
    assert not any(named(row, "rect") for row in healthy)
    heights = [int(y) for y in re.findall(r"V(\d+)", named(leaking, "path")[1]["d"])]
    assert heights == sorted(heights, reverse=True) and heights[0] > heights[-1]
    assert KEY.hex() not in re.sub("[ :]", "", shown.source.lower())


def test_a_line_is_broken_where_nothing_is_known(tshark):
    def pieces(missing):
        return [(600 * n, reading(missing[0], n, n)) for n in range(100) if n not in missing[1]]

    shown = page(tshark, pieces((LEAKING, {40, 41})) + pieces((STOPPED, range(40, 50))), {LEAKING: "A", STOPPED: "B"})
    assert [named(row, "path")[1]["d"].count("M") for row in shown.devices[:2]] == [1, 2]


def test_a_name_stays_text_and_nothing_is_loaded(tshark):
    name = "</td><script>x</script><img src=x onerror='y'> &amp; %s%n Küche"
    shown = page(tshark, day(), {**FLATS, LEAKING: name})
    assert sum(name in row["text"] for row in shown.rows) == 2
    assert not {"script", "img", "link", "iframe"} & {tag for tag, _ in shown.elements}
    assert all(each.get("href", "#")[0] == "#" and "src" not in each for _, each in shown.elements)
    assert not re.search(r"url\(|@import", shown.source)


def test_the_size_is_bounded(tshark):
    rng = random.Random(2)
    year = [(4 * HOUR * n, reading(LEAKING, n, rng.randint(0, 10**6))) for n in range(6 * 365)]
    assert len(page(tshark, year, {LEAKING: "A"}).source) < 12_000
    crowd = [(n, packet(Meter("ZRI", f"{n:08}", 1, 6), b"\x7a\0\x04\0\0")) for n in range(1, 1100)]
    shown = Page(tshark.run("-r", tshark.save(capture(crowd)), "-q", "-z", "fieldtap,page"))
    assert (len(shown.rows) - 1 - len(shown.devices), len(shown.devices)) == (500, 1000)
    assert "599 more are left out" in shown.source and "100 more are left out" in shown.source


def test_a_page_of_one_frame_and_of_none(tshark):
    path = tshark.save(capture([(1, reading(LEAKING, 0, 5))]))
    assert "No fault found" in tshark.run("-r", path, "-q", "-z", "fieldtap,page")
    assert "Nothing to judge" in tshark.run("-r", path, "-q", "-z", "fieldtap,page,frame.number == 2")
