"""What a user's subclass adds to one of our objects, so that a copy or a pickle keeps it."""

from typing import Any


def subclass_state(instance: object, base: Any) -> dict[str, Any]:
    """An entry for a state that is a dict; none if there is nothing to keep."""
    state: Any = object.__getstate__(instance)
    own = {name: value for part in state for name, value in (part or {}).items() if name not in base.__slots__}
    return {"attributes": own} if own else {}


def restore_subclass(instance: object, state: dict[str, Any]) -> None:
    for name, value in state.get("attributes", {}).items():
        object.__setattr__(instance, name, value)
