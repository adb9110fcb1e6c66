"""`[model.capacities.NAME]` of a campaign file: a script's own limit states."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from orchestrator.reading.toml import Count, Positive, Table
from orchestrator.solver.script import Capacities, MemberLimit, ScriptMechanism


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


def _words(value: Any) -> Any:
    if not all(type(word) in (str, int, float) for word in _listed(value)):
        raise ValueError('should be a word or a list, such as ["section", 1, "deformation"].')
    return _listed(value)


Tags = Annotated[list[int], BeforeValidator(_listed), Field(min_length=1)]
Limits = Annotated[list[Positive], BeforeValidator(_listed), Field(min_length=1)]


class MembersTable(Table):
    elements: Tags | None = None
    nodes: Tags | None = None
    relative_to: Tags | None = None
    response: Annotated[list[Any], BeforeValidator(_words), Field(min_length=1)]
    components: Annotated[list[Count], BeforeValidator(_listed), Field(min_length=1)]
    limit: Limits
    negative_limit: Limits | None = None
    mechanism: str | None = None

    @property
    def tags(self) -> list[int]:
        return self.elements or self.nodes or []

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.elements is None) == (self.nodes is None):
            raise ValueError("give either elements or nodes, as a list of tags.")
        if len(set(self.tags)) < len(self.tags):
            raise ValueError("a tag is listed twice. List each once.")
        if self.nodes and self.response not in (["disp"], ["reaction"]):
            raise ValueError('the response of a node should be "disp" or "reaction".')
        if self.relative_to and not (self.nodes and self.response == ["disp"]):
            raise ValueError('relative_to is only for the "disp" of nodes. Remove it.')
        for key in ("limit", "negative_limit", "relative_to"):
            if (given := getattr(self, key)) and len(given) not in (1, len(self.tags)):
                raise ValueError(
                    f"{key} has {len(given)} values for {len(self.tags)} members. Give one for "
                    "all, or one for each."
                )
        return self

    def limits(self) -> Iterator[MemberLimit]:
        negative = self.negative_limit or self.limit
        for row, tag in enumerate(self.tags):
            yield MemberLimit(
                kind="element" if self.elements else "node",
                tag=tag,
                response=tuple(self.response),
                components=tuple(self.components),
                positive=self.limit[row % len(self.limit)],
                negative=negative[row % len(negative)],
                relative_to=self.relative_to[row % len(self.relative_to)]
                if self.relative_to
                else None,
            )


class CapacityTable(Table):
    members: list[MembersTable] = Field(min_length=1)
    needed: dict[str, Count] | None = None  # by mechanism

    @model_validator(mode="after")
    def _attainable(self) -> Self:
        named = self._named()
        for name, needed in (self.needed or {}).items():
            if name not in named:
                raise ValueError(f'needed: no members have mechanism = "{name}". Correct the name.')
            if needed > (count := len({(limit.kind, limit.tag) for limit in named[name]})):
                raise ValueError(f'needed: "{name}" has {count} members. Ask for no more.')
        return self

    def mechanisms(self) -> tuple[ScriptMechanism, ...]:
        loose = [limit for m in self.members if m.mechanism is None for limit in m.limits()]
        named = [
            ScriptMechanism(tuple(limits), (self.needed or {}).get(name))
            for name, limits in self._named().items()
        ]
        return (*named, ScriptMechanism(tuple(loose), needed=1)) if loose else tuple(named)

    def _named(self) -> dict[str, list[MemberLimit]]:
        named: dict[str, list[MemberLimit]] = {}
        for members in self.members:
            if members.mechanism is not None:
                named.setdefault(members.mechanism, []).extend(members.limits())
        return named


def capacities_of(tables: Mapping[str, CapacityTable] | None) -> Capacities | None:
    return {name: table.mechanisms() for name, table in tables.items()} if tables else None
