"""The paper's functions on a network, for any source that `read_network` takes."""

import functools
from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

from discretize.network import Network
from lpgame._networks.reading import read_network
from lpgame._result.settings import checked_settings
from validation.known import KnownResult, known_results

_Options = ParamSpec("_Options")
_Result = TypeVar("_Result")


def reading(
    function: Callable[Concatenate[Network, _Options], _Result],
) -> Callable[Concatenate[Any, _Options], _Result]:
    @functools.wraps(function)
    def on_any_network(network: Any, *arguments: _Options.args, **options: _Options.kwargs) -> _Result:
        return function(read_network(network), *arguments, **options)

    # Pickling and `help` look a function up in the module that it names.
    on_any_network.__module__ = "lpgame.paper"
    return on_any_network


def results(network: Any, traps: int = 1, *, seed: int = 0) -> list[KnownResult]:
    """Every result of the paper that applies to a network.

    Parameters
    ----------
    network : network
        Anything that `lpgame.read_network` takes.
    traps : int, default 1
        The number of traps, k.
    seed : int, default 0
        Varies the search for two connected halves.

    Returns
    -------
    list of KnownResult
        Proven bounds on the value, each with the strategies that guarantee it.

    Raises
    ------
    InputError
        If the network is not connected.

    References
    ----------
    Lidbetter and Lin, Theorem 1 to Theorem 15.

    Examples
    --------
    >>> from lpgame import paper
    >>> last = paper.results("star:4,3,2")[-1]
    >>> last.name, last.value
    ('star of three arcs (Theorem 15)', Fraction(20, 81))
    """
    settings = checked_settings(traps, seed=seed)
    return known_results(read_network(network), settings.traps, settings.seed)
