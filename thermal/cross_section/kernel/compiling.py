"""What this kernel adds to the options and the cache of `thermal.kernel`."""

import hashlib
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from thermal.faces import AIR_CONVECTION
from thermal.kernel.compiling import F, compiled

# A run's record extends a lane's, so that both solvers share the faces. Numba would print both in full.
warnings.filterwarnings("ignore", "(?s).*Record.* has been considered a subtype of Record")


def merged(function: F) -> F:
    """A function that becomes part of its caller. On its own, it would compile all that it calls again."""
    return compiled(function, inline="always")


def source_stamp() -> Any:
    """An argument whose type names this folder's source. The cache itself watches only `thermal.kernel`."""
    sources = (path.read_text(encoding="utf-8") for path in sorted(Path(__file__).parent.glob("*.py")))
    digest = hashlib.sha256("".join([*sources, str(AIR_CONVECTION)]).encode()).hexdigest()
    return np.zeros(1, [(f"source_{digest[:16]}", "u1")])
