"""A PDF as the typesetter hands it over."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Place:
    """A page counted from 0, and left, bottom, right and top in points from its lower left."""

    page: int
    box: tuple[float, float, float, float]


class Pdf(bytes):
    """`seal_mark` is where an approved report shows its seal, for the signature to lie on."""

    seal_mark: Place | None = None
