"""A table's criteria in words, for its chips and its printout."""

from fmdesk.model.naming import listed
from fmdesk.ui.tables.filtering import limit_of, tick_keys
from fmdesk.ui.tables.model import BLANKS, GridModel


def _ticked_names(model: GridModel, number: int) -> list[str]:
    column, keys = model.columns[number], model.filters[number].values
    texts = {}
    if column.numeric or column.dated:
        whole, wanted = model.whole(number), set(keys)
        pairs = zip(tick_keys(whole), whole.distinct, strict=True)
        texts = {key: column.show(value) for key, value in pairs if key in wanted}
    return list(dict.fromkeys(texts.get(key, key) or BLANKS for key in keys))


def describe_filter(model: GridModel, number: int) -> str:
    column, wanted, parts = model.columns[number], model.filters[number], []
    if wanted.text:
        parts.append(f"{wanted.match} “{wanted.text}”")
    least, most = (
        "" if (limit := limit_of(column, text)) is None else column.show_limit(limit)
        for text in (wanted.least, wanted.most)
    )
    if least or most:
        above, below = ("from", "until") if column.dated else ("at least", "at most")
        span = f"{least} to {most}" if least and most else f"{above} {least}" if least else f"{below} {most}"
        parts.append(f"{span} {column.unit}".rstrip())
    if wanted.values or wanted.only_those:
        names = listed(_ticked_names(model, number)) or "nothing"
        parts.append(names if wanted.only_those else f"not {names}")
    return f"{column.title}: {', '.join(parts)}"


def describe_group(model: GridModel) -> str:
    return "" if model.group_column is None else f"Grouped by {model.columns[model.group_column].title}"


def describe_sort(model: GridModel) -> str:
    keys = (model.columns[number].title + (" ↓" if down else "") for number, down in model.sort_order.items())
    return f"Sorted by {', then '.join(keys)}" if model.criteria.sort else ""


def describe_criteria(model: GridModel) -> list[str]:
    words = f"Filtered by “{model.criteria.words}”" if model.criteria.words.strip() else ""
    filters = (describe_filter(model, number) for number in model.filters)
    return list(filter(None, (words, *filters, describe_group(model), describe_sort(model))))
