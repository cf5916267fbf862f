"""The one exception to importing at the top of a file.

WeasyPrint and pyHanko take a second to import, and WeasyPrint fails without Pango. Commands that
print nothing should neither wait for them nor need them, so the two modules that use them,
`typesetter` and `pades`, load on first use.
"""

import warnings
from importlib import import_module
from typing import Any

from django.utils.functional import SimpleLazyObject

# pyHanko imports an algorithm that we never use, and cryptography would say so on stderr.
warnings.filterwarnings("ignore", message="DSA is deprecated", module="pyhanko")


def on_first_use(module: str) -> Any:
    return SimpleLazyObject(lambda: import_module(module))
