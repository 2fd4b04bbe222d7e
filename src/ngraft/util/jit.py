"""The decorator for hot loops."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])


class _Cache(FunctionCache):
    """A cache that loads machine code without Numba's compiler, saving a process 0.3 s."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        with suppress(OSError, AttributeError):  # unreadable, or a Numba that works otherwise
            return self._load_overload(sig, target_context)
        return super().load_overload(sig, target_context)


def _compiled(function: Function, **options: bool) -> Function:
    dispatcher: Any = numba.njit(nogil=True, **options)(function)
    with suppress(RuntimeError):  # neither the package folder nor the home folder is writable
        dispatcher._cache = _Cache(function)
    return cast(Function, dispatcher)


def compiled(function: Function) -> Function:
    """Compile on first use, and keep the machine code for later processes."""
    return _compiled(function)


def compiled_bare(function: Function) -> Function:
    """Compile a loop that allocates no arrays, without Numba's reference counting."""
    return _compiled(function, _nrt=False)
