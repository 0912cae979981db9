"""Multicommodity flow by the Kelner–Miller–Peng algorithm, one certified state at a time.

Every state and result carries a feasible flow's `value` and a proven `bound`, with the optimum between them.
"""

from ._errors import CertificateError, InputError
from ._examples import example
from ._lemmas import LemmaCheck, check_lemmas
from ._problem import Problem
from ._read import read
from ._result import Result
from ._rule import Past
from ._run import iterate
from ._settings import Settings
from ._solve import solve
from ._state import State
from ._verify import verify

__all__ = [
    "CertificateError",
    "InputError",
    "LemmaCheck",
    "Past",
    "Problem",
    "Result",
    "Settings",
    "State",
    "check_lemmas",
    "example",
    "iterate",
    "read",
    "solve",
    "verify",
]
