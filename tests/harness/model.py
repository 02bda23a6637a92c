"""How a protocol describes its test traffic. The generic tests run over everything that is described so."""

from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Callable, Optional

ROOT = Path(__file__).resolve().parents[2]
TX, RX = "tx", "rx"  # Sent and received by the host.


@dataclass
class Frame:
    data: bytes
    direction: Optional[str] = None
    # Field name to value, taken from the encoder's inputs. See Packet.check().
    expect: dict = field(default_factory=dict)
    delay: float = 0.01  # Seconds after the frame before.
    can_id: Optional[int] = None  # With the SocketCAN flag bits.
    fd: bool = False


@dataclass(frozen=True)
class Form:
    """One of the plugin's named dissectors."""

    dissector: str  # Or "can" for SocketCAN frames.
    protocol: str
    # rebuild(frame, change): the frame with change() applied to what it carries, and its lengths and checksums right.
    rebuild: Callable = lambda data, change: change(data)
    # The rest is for byte streams. `identity` names fields that each frame has once, and that tell frames apart.
    identity: tuple = ()
    checksums: tuple = ()  # The status fields that each frame has once.
    damage: Callable = lambda data: []  # The frame with each of those checksums wrong.
    detected: bool = False  # Whether `fieldtap` and the heuristics recognise it.
    serial: bool = True  # False if it only occurs on networks.
    recovery: float = 0.99  # The share of intact frames that must be found behind noise.


@dataclass
class Fixture:
    """Becomes captures/<name>.pcapng."""

    name: str
    form: Form
    frames: list
    options: tuple = ()  # For tshark.
    regular: bool = True  # False if it shows damaged or malformed frames.


def tx(data, expect=None, **more):
    return Frame(data, TX, expect or {}, **more)


def rx(data, expect=None, **more):
    return Frame(data, RX, expect or {}, **more)


def _modules():
    paths = sorted((ROOT / "tests" / "protocols").glob("*/fixtures.py"))
    return [import_module(f"protocols.{path.parent.name}.fixtures") for path in paths]


def all_fixtures():
    """FIXTURES of each tests/protocols/*/fixtures.py."""
    return [fixture for module in _modules() for fixture in module.FIXTURES]


def tour_fixtures():
    """TOUR of each that has one: a dozen frames or so that need no options. Its name is the interface's."""
    return [module.TOUR for module in _modules() if hasattr(module, "TOUR")]


def stream_fixtures():
    return [fixture for fixture in all_fixtures() if fixture.form.identity and fixture.regular]
