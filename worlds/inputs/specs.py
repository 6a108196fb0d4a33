"""The building blocks of a scenario's schema."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated, Any, ClassVar, Self, get_args

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    ValidationInfo,
    WrapValidator,
    model_validator,
)
from pydantic_core import InitErrorDetails, PydanticCustomError

from ...core import limits
from ...core.errors import Suggestions, shown, suggestion
from .paths import Location
from .wording import reworded

# What is wrong, and where, counted from the table that found it.
Finding = tuple[Location, str]


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Number = Annotated[float, Field(ge=-limits.MAGNITUDE, le=limits.MAGNITUDE)]
Amount = Annotated[float, Field(ge=0, le=limits.MAGNITUDE)]
Positive = Annotated[float, Field(gt=0, le=limits.MAGNITUDE)]
Probability = Annotated[float, Field(ge=0, le=1)]


def whole_number(least: int, most: int) -> tuple[Any, ...]:
    """Annotations for a bounded `int` that also takes 5.0, as sweeps and spreadsheets give it."""
    return Field(ge=least, le=most), BeforeValidator(_whole)


Period = Annotated[int, *whole_number(1, limits.PERIODS)]
Periods = Annotated[int, *whole_number(0, limits.PERIODS)]

_NUMBER_OR_TABLE = 'a number, or a distribution such as { kind = "gamma", mean = 5, sd = 2 }'


def _describe_file_keys(schema: dict[str, Any], spec: type["Spec"]) -> None:
    for key, meaning in spec.file_keys.items():
        text = {"type": "string", "description": meaning}
        named, own = text if isinstance(meaning, str) else meaning, schema["properties"].get(key)
        schema["properties"][key] = {"anyOf": [own, named]} if own else named
    if spec.file_keys:  # The file may give the rest.
        schema["required"] = [key for key in schema["required"] if key in ("kind", "world")]


class Spec(BaseModel):
    """A validated table of a scenario. Validators raise `ValueError` with the whole message."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        strict=True,
        allow_inf_nan=False,
        defer_build=True,
        use_attribute_docstrings=True,
        json_schema_extra=_describe_file_keys,
    )
    # Keys that say where in a file to find others, which reading replaces. Each has its meaning,
    # or its JSON Schema if it is not text.
    file_keys: ClassVar[Mapping[str, Any]] = {}
    # Names that a spreadsheet's columns may use for keys further in.
    short_forms: ClassVar[Mapping[str, tuple[str, ...]]] = {}

    def problems(self) -> Iterable[Finding]:
        """What is wrong between keys that are each valid by themselves."""
        return ()

    def cautions(self, periods: int | None) -> Iterable[Finding]:
        """What is valid but may surprise, in a run of that many periods."""
        return ()

    @model_validator(mode="wrap")
    @classmethod
    def _in_plain_words(cls, data: Any, handler: Any) -> Self:
        try:
            spec = handler(data)
        except ValidationError as error:
            keys = [*cls.model_fields, *cls.file_keys]
            raise refusal(reworded(error.errors(), keys, cls.short_forms)) from None
        if problems := list(spec.problems()):
            raise refusal(problems)
        return spec


def refusal(findings: Iterable[Finding]) -> ValidationError:
    """The error with which a validator reports several findings, each at its own location."""
    details = [
        InitErrorDetails(
            type=PydanticCustomError("worded", "{text}", {"text": text}), loc=where, input=None
        )
        for where, text in findings
    ]
    return ValidationError.from_exception_data("scenario", details)


def kind_of(spec: type[Spec]) -> str:
    """The `kind` that stands for a spec in a scenario."""
    return get_args(spec.model_fields["kind"].annotation)[0]


def by_kind(*specs: type[Spec], default: str | None = None, number: Any = None) -> WrapValidator:
    """Validates a union of tables by their `kind`, and a bare number as the `number` spec."""
    kinds = {kind_of(spec): spec for spec in specs}

    def choose(value: Any, _: Any, info: ValidationInfo) -> Spec:
        if isinstance(value, Spec):
            value = value.model_dump(exclude_none=True)
        if number and isinstance(value, int | float) and not isinstance(value, bool):
            return number.of(value)
        if not isinstance(value, Mapping):
            table = f"a table with a kind: {', '.join(kinds)}"
            raise ValueError(f"is {shown(value)}. Give {_NUMBER_OR_TABLE if number else table}.")
        kind = value.get("kind", default)
        if not isinstance(kind, str) or kind not in kinds:
            state = "is missing" if kind is None else f"is {shown(kind)}"
            raise refusal([(("kind",), f"{state}. {suggestion(str(kind or ''), kinds)}")])
        if info.context is not None:  # A series reads its file by what it is a series of.
            info.context["key"] = info.field_name
        return kinds[kind].model_validate({**value, "kind": kind}, context=info.context)

    return WrapValidator(choose)


def or_else(message: str) -> WrapValidator:
    """Words the failure of a union as one problem. In the message, `{input}` is the value."""

    def validate(value: Any, handler: Any) -> Any:
        try:
            return handler(value)
        except ValueError:
            raise ValueError(message.format(input=shown(value))) from None

    return WrapValidator(validate)


def names_in(info: ValidationInfo, *groups: str) -> list[Mapping[str, Any]]:
    """The tables of agents in the document being validated, valid or not."""
    document = (info.context or {}).get("document", {})
    return [document[group] for group in groups if isinstance(document.get(group), Mapping)]


def named_in(*groups: str) -> AfterValidator:
    """Checks that a name is an agent's in one of these groups, whatever else is wrong."""

    def check(name: str, info: ValidationInfo) -> str:
        tables = names_in(info, *groups)
        if info.context and not any(name in table for table in tables):
            kind = groups[0].removesuffix("s") if len(groups) == 1 else "agent"
            known = (str(key) for table in tables for key in table)
            suggest = info.context.setdefault(groups, Suggestions())
            raise ValueError(f'no {kind} is named "{name}". {suggest(name, known)}')
        return name

    return AfterValidator(check)


def specs_within(value: Any, here: Location = ()) -> Iterator[tuple[Location, Spec]]:
    """Every table in a scenario, with its location."""
    if not isinstance(value, dict):
        yield here, value
        value = vars(value)
    for key, item in value.items():
        # Most keys hold nothing or a number, and asking pydantic's classes about each is slow.
        if item and type(item) not in (float, int, str) and isinstance(item, (dict, Spec)):
            yield from specs_within(item, (*here, key))
