"""Two-level network design: a central node feeds concentrators, which feed the demand points.

`design` finds the best design for a `Network`, with a bound that proves it, and `run` designs as the 1991 thesis does.
`locate` solves p-median and plant location problems. Keywords have the names of the `opnet` command's flags,
and `settings=` reads them from a TOML file.

>>> import opnet
>>> opnet.locate([[0, 4, 9], [4, 0, 5], [9, 5, 0]], nmed=1).cost
9
"""

from . import _native
from ._check import Verdict, check
from ._compare import Comparison, Verification, assert_same, assert_verified, diff, verify
from ._decks import extract, rebuild
from ._designs import BestDesign, Design, Picture, Run, SavedDesign
from ._errors import Error, InfeasibleError, InputError, InternalError, Interrupted, NoSolutionError, Note
from ._jobs import Progress
from ._legacy import Tables, tables
from ._locate import Siting, locate
from ._network import Network
from ._solve import design, run
from ._sweep import Sweep, sweep

__version__: str = _native.VERSION

# So that tracebacks show the names that users write.
for _public in (Error, InfeasibleError, InputError, InternalError, Interrupted, NoSolutionError, Note):
    _public.__module__ = __name__

__all__ = [
    "BestDesign",
    "Comparison",
    "Design",
    "Error",
    "InfeasibleError",
    "InputError",
    "InternalError",
    "Interrupted",
    "Network",
    "NoSolutionError",
    "Note",
    "Picture",
    "Progress",
    "Run",
    "SavedDesign",
    "Siting",
    "Sweep",
    "Tables",
    "Verdict",
    "Verification",
    "assert_same",
    "assert_verified",
    "check",
    "design",
    "diff",
    "extract",
    "locate",
    "rebuild",
    "run",
    "sweep",
    "tables",
    "verify",
]
