"""What every table of a file has in common: its kinds of value, and errors that name the key."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Annotated, Any, TypeVar, get_args, get_origin

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, PlainValidator, ValidationError, model_validator

from materials import quantities
from materials.names import plain, suggestion
from materials.warnings import action

T = TypeVar("T", bound=BaseModel)


def _shown(value: Any) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _number(value: Any) -> quantities.Number:
    """A finite number; or from a study or a fit, an array with one for each case."""
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype.kind in "fiu":
        number: quantities.Number = value.astype(float)
    elif isinstance(value, int | float | np.number) and not isinstance(value, bool):
        number = np.inf if isinstance(value, int) and abs(value) > 1e300 else float(value)
    else:
        raise ValueError(f"found {_shown(value)}; it must be a number")
    if not np.all(np.isfinite(number)):
        raise ValueError(f"found {_shown(value)}; it must be a finite number")
    return number


def _single(value: Any) -> float:
    number = _number(value)
    if isinstance(number, np.ndarray):
        raise ValueError("it must be the same in every case")
    return number


def _rows(value: Any) -> list[list[quantities.Number]]:
    if not isinstance(value, list | tuple) or not value:
        raise ValueError(
            f"found {_shown(value)}; it must be rows of two numbers, such as [[0, 20], [10, 800]]"
        )
    for index, row in enumerate(value, 1):
        if not isinstance(row, list | tuple) or len(row) != 2:
            raise ValueError(f"row {index} is {_shown(row)}; each must be two numbers, with decimal points")
    return [[_number(cell) for cell in row] for row in value]


def _property(value: Any) -> quantities.Property:
    return _rows(value) if isinstance(value, list | tuple) else _number(value)


Number = Annotated[quantities.Number, PlainValidator(_number)]
Single = Annotated[float, PlainValidator(_single)]
Rows = Annotated[list[list[quantities.Number]], PlainValidator(_rows)]
Property = Annotated[quantities.Property, PlainValidator(_property)]


def minute_slips(key: str, rows: list[list[quantities.Number]]) -> list[str]:
    """A warning for rows of [min, value] so slow and so long that their times are probably seconds."""
    minutes, values = (np.array([np.max(cell) for cell in column]) for column in zip(*rows, strict=True))
    rise = values - values[0]
    half_way = minutes[np.argmax(rise >= rise.max() / 2)]
    if minutes[-1] < 600 or half_way < 60:
        return []
    text = f"{key} is read in minutes, and runs to {minutes[-1]:g}; if those are seconds, divide them by 60"
    return [action("likely-unit", text)]


def within(low: float, high: float) -> AfterValidator:
    """For `Annotated[Number, within(low, high)]`, in the unit that the key names."""

    def check(value: quantities.Number) -> quantities.Number:
        quantities.require_range("it", value, low, high)
        return value

    return AfterValidator(check)


def _words(annotation: Any) -> list[str]:
    """The choices of a `Literal` field."""
    return [
        word for part in get_args(annotation) for word in ([part] if isinstance(part, str) else _words(part))
    ]


def _tables(annotation: Any) -> list[type[BaseModel]]:
    """The tables that a field may hold."""
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [table for part in get_args(annotation) for table in _tables(part)]


def _is_plain_list(annotation: Any) -> bool:
    """Whether a field is a list of names or numbers, for which one alone may stand."""
    is_list = get_origin(annotation) is list or get_args(annotation)[1:] == (...,)
    return is_list and not _tables(annotation)


class _UnknownKey(ValueError):
    def __init__(self, key: str, known: Iterable[str]) -> None:
        super().__init__(f"unknown key {key!r}; {suggestion(key, known)}")
        self.key = key


def _proper_place(schema: type[BaseModel], key: str) -> str:
    """Where a key belongs that stands under the wrong heading; empty if it belongs nowhere."""
    if key in schema.model_fields and not _tables(schema.model_fields[key].annotation):
        return "at the top of the file, before any [heading]"
    headings: dict[Any, str] = {list: "[[{}]]", dict: "[{}.NAME]"}
    places = [
        headings.get(get_origin(field.annotation), "[{}]").format(name)
        for name, field in schema.model_fields.items()
        if any(key in table.model_fields for table in _tables(field.annotation))
    ]
    return f"under {' or '.join(places)}" if places else ""


class Table(BaseModel):
    """A table of a file. Keys and choices may be in any letter case, and an unknown key is an error."""

    model_config = ConfigDict(extra="forbid", frozen=True, arbitrary_types_allowed=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        fields = {field.alias or name: field for name, field in cls.model_fields.items()}
        tidy = {}
        for key, value in data.items():
            name = (
                key if key in fields else next((name for name in fields if plain(name) == plain(key)), None)
            )
            if name is None:
                raise _UnknownKey(key, fields)
            if name in tidy:
                raise ValueError(f"{name} is given twice")
            if isinstance(value, str):
                value = next((w for w in _words(fields[name].annotation) if plain(w) == plain(value)), value)
            alone = isinstance(value, str | int | float) and _is_plain_list(fields[name].annotation)
            tidy[name] = [value] if alone else value
        return tidy

    def given(self, *keys: str) -> dict[str, Any]:
        """Those of these keys that have a value."""
        return {key: getattr(self, key) for key in keys if getattr(self, key) is not None}

    def only(self, keys: tuple[str, ...], owner: str) -> None:
        """Refuse a key that would have no effect."""
        for key in sorted(self.model_fields_set - set(keys)):
            if getattr(self, key) is not None:
                raise ValueError(f"{key} does not apply to {owner}; remove it")


def validated(schema: type[T], data: Any) -> T:
    """The table, or a ValueError that names the first key at fault."""
    try:
        return schema.model_validate(data)
    except ValidationError as failure:
        error = failure.errors()[0]
    where = ".".join(_labels(error["loc"], data))
    if error["type"] == "value_error":
        problem = str(cause := error["ctx"]["error"])
        if isinstance(cause, _UnknownKey) and (place := _proper_place(schema, cause.key)):
            near = problem.partition("; ")[2] if problem.endswith("?") else ""
            problem = f"unknown key {cause.key!r}; it belongs {place}{near and f'; or {near}'}"
    elif error["type"] == "missing":
        problem = "this is missing"
    else:
        wanted = _WANTED.get(error["type"]) or error["msg"].replace("Input should", "it must")
        problem = f"found {_shown(error['input'])}; {wanted}"
    raise ValueError(f"{where}: {problem}" if where else problem)


_WANTED = {
    "model_type": "it must be a table under a [heading]",
    "dict_type": "it must be a table under a [heading]",
    "list_type": "it must be a list: values in [brackets], or tables under [[double brackets]]",
    "tuple_type": "it must be a list of values in [brackets]",
    "int_type": "it must be a whole number",
    "string_type": "it must be text in quotation marks",
}


def _labels(location: tuple[int | str, ...], data: Any) -> Iterator[str]:
    """A path to the key, with a list's tables by their names."""
    for part in location:
        try:
            data = data[part]
        except (KeyError, IndexError, TypeError):
            data = None
        if isinstance(part, str):
            yield part
        else:
            yield str(data["name"]) if isinstance(data, dict) and "name" in data else f"item {part + 1}"


@contextmanager
def naming(where: object) -> Iterator[None]:
    """Put a file or a key in front of any complaint about the input."""
    try:
        yield
    except ValueError as error:
        if str(error).startswith(f"{where}: "):
            raise
        raise ValueError(f"{where}: {error}") from None


def plain_data(value: Any) -> Any:
    """Tables, arrays and tuples as the dicts and lists that JSON and TOML take."""
    if isinstance(value, BaseModel):
        fields = type(value).model_fields
        return {field.alias or name: plain_data(getattr(value, name)) for name, field in fields.items()}
    if isinstance(value, dict):
        return {key: plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain_data(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
