"""One module a file format. A file's content decides which one reads it."""

from typing import Protocol

from .._errors import InputError
from .._inputs.draft import DemandRows, Draft
from .._inputs.names import Names
from .._inputs.source import Source
from . import sndlib, tntp


def read_network(source: Source) -> Draft:
    for module in (sndlib, tntp):
        if module.recognises(source.text):
            return module.parse(source)
    raise InputError(f"{source.name} is in no known format.")


def read_demands(source: Source, names: Names) -> DemandRows:
    demands = read_network(source).demands
    if demands is None:
        raise InputError(f"{source.name} holds no demands.")
    return demands
