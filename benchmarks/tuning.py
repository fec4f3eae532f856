"""The engine's plug-ins with other parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

from fairopt.exact.plugin import Plugin


def tuned(plugins: Mapping[str, Plugin], **changes: Any) -> dict[str, Plugin]:
    """Each keyword sets every parameter of that name, however deep it lies. Some plug-in must have it."""
    unused = set(changes)

    def changed(value: Any) -> Any:
        if not is_dataclass(value) or isinstance(value, type):
            return value
        names = [field.name for field in fields(value)]
        unused.difference_update(names)
        return replace(value, **{name: changes.get(name, changed(getattr(value, name))) for name in names})

    result = {name: changed(plugin) for name, plugin in plugins.items()}
    if unused:
        raise KeyError(f"no plug-in has the parameters {sorted(unused)}")
    return result
