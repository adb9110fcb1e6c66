"""The OpenSees tags of a frame's nodes. A member's own tag is its place in the frame, from 1."""

STRUT = 1_000_000  # added to a joint's tag for the P-Delta strut's node and element beside it
SLIDER = 2_000_000  # added to a joint's tag for the end of a beam that slides along it
SPRINGS = 3_000_000  # the first tag of the nodes, elements and materials of columns' springs
DIAL = 4_000_000  # added to a column's tag for the lever that reads its shear spring in a pushover


def joint(floor: int, line: int) -> int:
    return 1000 * floor + line
