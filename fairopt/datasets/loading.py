"""The catalog, and the cache of its files."""

from __future__ import annotations

import json
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from fairopt.datasets import conversions
from fairopt.problem.errors import InputError, require_choice
from fairopt.problem.instance import Instance
from fairopt.problem.messages import log_note
from fairopt.problem.signatures import public


@cache
def catalog() -> dict[str, dict[str, Any]]:
    entries: dict[str, dict[str, Any]] = json.loads(Path(__file__).with_name("catalog.json").read_bytes())["datasets"]
    return entries


@public
def names() -> list[str]:
    """List the data sets.

    Returns
    -------
    list of str
        What `load` takes.

    Examples
    --------
    >>> "reuters-0.5-c2" in names()
    True
    """
    return list(catalog())


@public
def credit(name: str) -> str:
    """Say whom to cite for a data set.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    str
        The people who made it.

    Raises
    ------
    InputError
        There is no such data set.

    Examples
    --------
    >>> credit("NBA")
    'NBA: Dai and Wang, Say no to the discrimination, WSDM 2021'
    """
    require_choice("data set", name, catalog())
    return str(catalog()[name]["credit"])


@public
def load(name: str) -> Instance:
    """Give a public data set as an instance. The first call downloads its files.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    Instance
        Its edges are the similar pairs, and all other pairs are dissimilar.

    Raises
    ------
    InputError
        There is no such data set, or a file cannot be downloaded. The message then says which file to put where.

    Examples
    --------
    >>> load("polbooks")  # doctest: +SKIP
    <Instance: 105 vertices, 441 positive pairs, groups c: 49, l: 43, n: 13>
    """
    require_choice("data set", name, catalog())
    instance: Instance = getattr(conversions, catalog()[name]["conversion"])(*download([name]))
    instance.name, instance.reading, instance.notes = name, {}, ()
    return instance


def download(wanted: Iterable[str]) -> list[Path]:
    """The originals of some data sets. After one failure no more is tried, and the error lists all that are missing."""
    import pooch

    folder = Path(os.environ.get("FAIROPT_CACHE") or pooch.os_cache("fairopt")).expanduser()
    hashes = {address: sha for name in wanted for address, sha in catalog()[name]["files"].items()}
    paths = {address: folder / address.rpartition("/")[2] for address in hashes}
    missing = [
        address for address, path in paths.items() if not path.is_file() or pooch.file_hash(path) != hashes[address]
    ]
    if missing:
        log_note(f"downloading {len(missing)} file(s) to {folder}")
    for done, address in enumerate(missing):
        try:
            pooch.get_logger().disabled = True  # it would print its own lines
            pooch.retrieve(address, hashes[address], paths[address].name, folder)
        except (OSError, ValueError) as error:
            cause = "its content is not the one expected" if type(error) is ValueError else type(error).__name__
            raise InputError(
                f"cannot download {paths[address].name} ({cause}).",
                f"Get these on another machine, and put them into {folder} under the same names. "
                "FAIROPT_CACHE can name another folder.\n" + "\n".join(missing[done:]),
                kind="file",
            ) from None
        finally:
            pooch.get_logger().disabled = False
    return list(paths.values())
