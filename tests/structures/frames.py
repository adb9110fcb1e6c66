"""Frames for tests: the library's, and a portal to edit."""

from dataclasses import replace

from orchestrator.shipped import shipped
from orchestrator.structures.frame_file import read_frame

PORTAL = """
[geometry]
storey_heights = [4.0]
bay_widths = [6.0]

[loads]
floor_weights = [1500]

[concrete]
fc = 30

[steel]
fy = 400

[[columns]]
depth = 0.5
width = 0.5
bars = 12
hoop_diameter = 0.01
hoop_spacing = 0.1
hoop_legs = 4

[[beams]]
depth = 0.6
width = 0.4
top_bars = 6
bottom_bars = 3
rho_sh = 0.004
hoop_spacing = 0.125
"""


def model(name, form=None):
    return read_frame(shipped("models")[name], form)


def library(storeys=4, form="lumped"):
    return model(f"haselton-{storeys}", form)


def symmetric(form="lumped"):
    """The four-storey frame without the odd beam, B7, that spoils its symmetry."""
    frame = library(4, form)
    odd, usual = member_at(frame, "beam", 3, 1), member_at(frame, "beam", 3, 3)
    members = (replace(usual, position=1) if m is odd else m for m in frame.members)
    return replace(frame, members=tuple(members))


def portal(folder, edits=None, more="", form=None):
    text = PORTAL
    for old, new in (edits or {}).items():
        assert text.count(old) == 1
        text = text.replace(old, new)
    (folder / "portal.toml").write_text(text + more)
    return read_frame(folder / "portal.toml", form)


def member_at(frame, kind, storey=1, position=1):
    return next(
        m for m in frame.members if (m.kind, m.storey, m.position) == (kind, storey, position)
    )
