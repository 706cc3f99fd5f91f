"""Values that print as what they mean. The words are in `render`, which loads when asked."""

from importlib import import_module
from typing import Any, ClassVar

_LONGEST_REPR = 160


class Shown:
    """For a dataclass with `repr=False`, or a tuple."""

    __slots__ = ()

    _wording: ClassVar[str]
    """`text:result` names `result_text`, `result_html` and `result_latex` in `render/text.py`."""

    def __str__(self) -> str:
        return str(self._renderer("text")(self))

    def __repr__(self) -> str:
        brief = self._brief()
        if len(brief) > _LONGEST_REPR:
            brief = brief[: _LONGEST_REPR - 3] + "..."
        return f"<{type(self).__name__} {brief}>"

    def latex(self) -> str:
        """What `--latex` prints."""
        if (write := self._renderer("latex")) is None:
            raise TypeError(f"a {type(self).__name__} has no LaTeX form")
        return str(write(self))

    def _repr_html_(self) -> str:
        from html import escape

        draw = self._renderer("html")
        return str(draw(self)) if draw else f"<pre>{escape(str(self))}</pre>"

    def _brief(self) -> str:
        return str(self).partition("\n")[0]

    def _renderer(self, form: str) -> Any:
        module, _, name = self._wording.partition(":")
        return getattr(import_module(f"qincheck.render.{module}"), f"{name}_{form}", None)
