"""A rule's table, built in a way that shows it to be the same in every setting of a range."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qincheck.model.mechanism import Mechanism
from qincheck.model.setting import Setting
from qincheck.model.table import RewardTable

_HARMLESS = frozenset({"depth", "levels", "selection", "__class__"})


class _Looked(Exception):
    """Stops a rule that has looked. The look is on record even if the rule catches this."""


def fixed_table(
    mechanism: Mechanism, point: Setting, params: Mapping[str, Any]
) -> RewardTable | None:
    """The table, or `None` if the rule looks at anything but the depth and the selection.

    A rule that never looks runs the same way whatever the offspring and the rarity are.
    """
    looks: list[str] = []

    def look(name: str) -> _Looked:
        looks.append(name)
        return _Looked(name)

    class Probe(Setting):
        def __getattribute__(self, name: str) -> Any:
            if name not in _HARMLESS:
                raise look(name)
            return super().__getattribute__(name)

        def __eq__(self, other: object) -> bool:
            raise look("==")

        def __hash__(self) -> int:
            raise look("hash")

    probe = object.__new__(Probe)
    object.__setattr__(probe, "depth", point.depth)
    object.__setattr__(probe, "selection", point.selection)
    try:
        table = mechanism.table(probe, params)
    except Exception:
        # Blaming a crash looks at the setting too, so a real run says whether there is one.
        mechanism.table(point, params)
        return None
    # The second run catches what no look explains, such as a random draw or a test of the type.
    return table if not looks and table == mechanism.table(point, params) else None
