"""A record on its way into a suite: as recorded, with what is needed to name, link and scale it."""

from dataclasses import dataclass

from orchestrator.motions.record import Record


@dataclass(eq=False)
class Component:
    record: Record
    file: str  # where it was read, the same however the path was spelt
    position: int = 0  # among the channels of that file
    recording: str = ""  # shared by the components of one instrument in one earthquake
    longer_name: str = ""  # for when the record's own name is taken
    scale: float = 1.0
    wanted: bool = True  # if not, it serves only as another's partner or vertical
    is_second: bool = False  # known to be the second of the two horizontals
    partner: "Component | None" = None
    vertical: "Component | None" = None

    @property
    def origin(self) -> tuple[str, int]:
        return self.file, self.position

    @property
    def label(self) -> str:
        return str(self.record.metadata.get("component", ""))
