"""Using matplotlib apart from the user's settings, and leaving those as they were."""

import io
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from carev_sat.runtime.errors import InputError

# Without a date, and with a fixed salt for its names, a figure has the same bytes each time.
_UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def load_matplotlib() -> None:
    # The import refuses a backend that is not installed, such as a notebook's. Figures here use none.
    backend = None
    if "matplotlib" not in sys.modules:
        backend = os.environ.pop("MPLBACKEND", None)
    try:
        import matplotlib
    except ImportError:
        raise InputError('plots need matplotlib: pip install ".[plot]" in the carev-sat checkout') from None
    except UnicodeDecodeError:
        raise InputError("matplotlib cannot read your matplotlibrc", mend="save it as UTF-8") from None
    finally:
        if backend is not None:
            os.environ["MPLBACKEND"] = backend
    if backend:
        with suppress(ValueError):
            matplotlib.rcParams["backend"] = backend


def render(make_figure: Callable[[], Any], format: str) -> bytes:
    """Settings are read both while a figure is made and while it is saved."""
    import matplotlib

    data = io.BytesIO()
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams.update({"svg.hashsalt": "carev-sat", "text.parse_math": False})
        make_figure().savefig(data, format=format, dpi=200, bbox_inches="tight", metadata=_UNDATED.get(format))
    return data.getvalue()
