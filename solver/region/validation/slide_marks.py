"""Which features or cells of an inventory are landslides, where it also holds places that have not slid."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ...account import QuestionError
from ...gis.vectors import VectorLayer
from ...site.holes.site_table import cell_text
from ...tables.names import listing, plain, quoted

EVERY = "all"
"""The choice that takes every feature, or every cell that is not 0, as a slide."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_SLIDES = _words(
    "landslide landslides slide slides ls lsl lslpts islandslide isslide presence occurrence slid deslizamiento frana "
    "glissement rutschung"
)
_NOT_SLIDES = _words(
    "nonlandslide nolandslide notlandslide nonslide noslide nonls nls absence pseudoabsence nonoccurrence "
    "nodeslizamiento"
)
_STABLE = _NOT_SLIDES | _words("stable estable stabile stabil background")
"""These others may also be said of a slide that has come to rest."""
_YES, _NO = _words("1 true t yes y si present"), _words("0 false f no n absent")
_LABELS = _words(
    "class classe clase label target y response value val code gridcode dn status state flag type cat category event "
    "observed obs pa binary outcome result sample train training truth"
)
_HINTS = ("slid", "stab", "presen", "absen", "label", "target", "fail", "occur")
_MOST_CLASSES = 8
_FEWEST_SAMPLED = 20
"""Absences are drawn to match the slides in number. Among fewer features, equal halves are chance."""


@dataclass(frozen=True)
class Marks:
    """Which features are `slides`, the `field` that says so, if any, and a sentence for the account."""

    slides: Sequence[bool]
    field: str = ""
    said: str = ""
    warnings: tuple[str, ...] = ()


def slide_marks(layer: VectorLayer, chosen: str = "") -> Marks:
    """`chosen` is "FIELD=VALUE", with any more values after commas, or `EVERY`. Without it, a field may settle it."""
    if chosen.strip().casefold() == EVERY:
        return Marks([True] * len(layer.features))
    if chosen.strip():
        field, equals, values = chosen.partition("=")
        if not equals:
            raise _question(f'"{chosen}" names no field of {layer.name}.', ["FIELD=VALUE"])
        return _marked(layer, layer.field(field.strip(' "')), {_key(text.strip(" '\"")) for text in values.split(",")})
    columns = {field: _column(layer, field) for field in layer.fields}
    settled = {field: marks for field, cells in columns.items() if (marks := _settled(field, set(cells) - {""}))}
    if len({tuple(cell in marks for cell in columns[field]) for field, marks in settled.items()}) == 1:
        return _marked(layer, *next(iter(settled.items())))
    if doubtful := [field for field, cells in columns.items() if field in settled or _is_doubtful(field, cells)]:
        choices = [f"{field}={text}" for field in doubtful for text in reversed(_spellings(layer, field).values())]
        cause = f"{layer.name} may hold stable places beside its landslides, told apart by {quoted(doubtful, 'or')}."
        raise _question(cause, choices)
    return Marks([True] * len(layer.features), warnings=_flag_warning(layer.name, columns))


def slide_codes(name: str, counts: Mapping[float, int], cells: int, chosen: str = "") -> list[float]:
    """Those of a raster's values that are slides, given how many of its `cells` hold each."""
    codes = [code for code in counts if code != 0]
    if chosen.strip().casefold() == EVERY:
        return codes
    if chosen.strip():
        wanted = {_key(text) for text in chosen.rpartition("=")[2].split(",")}
        codes = [code for code in counts if _key(f"{code:.7g}") in wanted]
    # Many codes on little of the ground are the slides' numbers or depths. A few may be classes.
    elif len(codes) > 1 and (len(codes) <= _MOST_CLASSES or 2 * sum(counts[code] for code in codes) > cells):
        held = [f"{code:.7g}" for code in sorted(counts)]
        cause = f"{name} holds the values {listing(held)}, and not only 0 and one for a landslide."
        raise _question(cause, [text for text in held if text != "0"][:_MOST_CLASSES])
    return codes


def _question(cause: str, choices: Sequence[str]) -> QuestionError:
    remedy = f"Say which are landslides: {quoted([*choices[: _MOST_CLASSES - 1], EVERY], 'or')}."
    return QuestionError(f"{cause} {remedy}", "slides", [*choices, EVERY])


def _key(text: str) -> str:
    """A value apart from its spelling: 1.0 is 1, and "Non-landslide" is "nonlandslide"."""
    try:
        return cell_text(float(text))
    except ValueError:
        return plain(text)


def _column(layer: VectorLayer, field: str) -> list[str]:
    cells = [cell_text(feature.attributes.get(field)) for feature in layer.features]
    keys = {cell: _key(cell) for cell in set(cells)}
    return [keys[cell] for cell in cells]


def _spellings(layer: VectorLayer, field: str) -> dict[str, str]:
    """A field's values by their keys, as the layer spells them. A comma would part one value into two."""
    texts = sorted({cell_text(feature.attributes.get(field)) for feature in layer.features})
    spelt = {_key(text): " ".join(text.replace(",", " ").split()) for text in texts}
    return {key: text if _key(text) == key else key for key, text in sorted(spelt.items()) if key}


def _is_flag(values: set[str]) -> bool:
    return values <= _YES | _NO and bool(values & _YES) and bool(values & _NO)


def _settled(field: str, values: set[str]) -> frozenset[str]:
    """The values that mark slides, where the field's name or its words leave no doubt."""
    if values & _STABLE and values & _SLIDES and values <= _STABLE | _SLIDES:
        return _SLIDES
    if values & _NO and values <= _YES | _NO and plain(field) in _SLIDES:
        return _YES
    return _NO if _is_flag(values) and plain(field) in _NOT_SLIDES else frozenset()


def _is_doubtful(field: str, cells: Sequence[str]) -> bool:
    values, name = set(cells) - {""}, plain(field)
    if values & _NOT_SLIDES or (values & _STABLE and len(values) == 2):
        return True
    if len(values) != 2 or len(cells) == 2:
        return False
    halved = len(cells) >= _FEWEST_SAMPLED and 2 * cells.count(min(values)) == len(cells)
    if _is_flag(values) or values == {"-1", "1"}:
        return halved or name in _LABELS | _SLIDES | _STABLE or any(hint in name for hint in _HINTS)
    return name in _SLIDES | _STABLE or (halved and name in _LABELS)


def _flag_warning(name: str, columns: Mapping[str, Sequence[str]]) -> tuple[str, ...]:
    """A flag with blanks does not sort all the features into slides and stable places."""
    flags = [
        field for field, cells in columns.items() if len(cells) > 2 and (_is_flag(set(cells)) or _STABLE & set(cells))
    ]
    text = f"Every feature of {name} was taken as a landslide. If {quoted(flags, 'or')} marks stable places, say so."
    return (text,) if flags else ()


def _marked(layer: VectorLayer, field: str, marks: frozenset[str] | set[str]) -> Marks:
    cells, spelt = _column(layer, field), _spellings(layer, field)
    slides = [cell in marks for cell in cells]
    if not any(slides):
        cause = f'"{field}" marks no feature of {layer.name} as a landslide: it holds {listing(spelt.values())}.'
        raise _question(cause, [f"{field}={text}" for text in spelt.values()])
    values = " or ".join(text for key, text in spelt.items() if key in marks)
    said = f'They are the features whose "{field}" is {values}'
    return Marks(
        slides, field, f"{said}; {slides.count(False):,} others are left out." if not all(slides) else f"{said}."
    )
