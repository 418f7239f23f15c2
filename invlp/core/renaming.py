"""A model's fields under other names for its variables and inputs, or its bare criteria."""

from collections.abc import Mapping
from typing import Any

from invlp.schemas import ModelSpec

Document = dict[str, Any]


def renamed(spec: ModelSpec, renames: Mapping[str, str | None]) -> Document:
    """A name that becomes None leaves the prior, and stays elsewhere."""

    def name(old: str) -> str:
        if old in renames:
            return renames[old] or old
        return next(
            (
                f"{renames[each]}{old[len(each) :]}"
                for each in spec.categories
                if renames.get(each) and old.startswith(f"{each}=")
            ),
            old,
        )

    def quantity(value: Any) -> Any:
        if isinstance(value, dict):
            return value | {"inputs": terms(value["inputs"])}
        return name(value) if isinstance(value, str) else value

    def terms(values: Document) -> Document:
        return {name(key): quantity(value) for key, value in values.items()}

    def row(fields: Document) -> Document:
        sides = {key: quantity(fields[key]) for key in fields.keys() & {"lower", "upper", "equals"}}
        own = {"coefficients": terms(fields["coefficients"])} if "coefficients" in fields else {}
        return fields | sides | own

    def costs(values: Any) -> Any:
        if not isinstance(values, dict):
            return values
        return {name(key): value for key, value in values.items() if renames.get(key, key)}

    document = spec.model_dump()
    if spec.network:
        _rename_in_network(document, renames, link_renames(spec, renames))
    document |= {
        "variables": [row(v.model_dump()) | {"name": name(v.name)} for v in spec.columns],
        "inputs": {name(key): value for key, value in document["inputs"].items()},
        "criteria": {key: terms(value) for key, value in document["criteria"].items()},
        "offset": terms(document["offset"]),
    }
    if not spec.variables:
        document["criteria"] = costs(document["criteria"])
    for field in ("constraints", "input_constraints"):
        document[field] = list(map(row, document[field]))
    if not (spec.variables and spec.criteria):
        prior = {key: costs(value) for key, value in document["prior"].items()}
        document["prior"] = prior | {"constraints": list(map(row, prior["constraints"]))}
    return document


def link_renames(spec: ModelSpec, renames: Mapping[str, str | None]) -> dict[str, str]:
    """A name that both have means the attribute."""
    return {old: new for old, new in renames.items() if new and old not in spec.criteria}


def _rename_in_network(
    document: Document, attributes: Mapping[str, str | None], links: Mapping[str, str]
) -> None:
    network = document["network"]
    for each in (*network["links"], *(network["turns"] or ())):
        named = ((attributes.get(key, key), value) for key, value in each["attributes"].items())
        each["attributes"] = {key: value for key, value in named if key}
        for field in ("name",) if "name" in each else ("from", "to"):
            each[field] = links.get(each[field], each[field])
