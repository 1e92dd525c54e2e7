"""Seeded changes to good input, of the kinds that trip parsers."""

_AWKWARD = (
    *("", " ", "\t", "\n", "\r", "\0", "\x1f", "\x85", "\xa0", "\u2028", "\u200b", "\u202e", "\ufeff", "\u0301", "🪑"),
    *(
        "-",
        "–",
        "−",
        "+",
        "*",
        "/",
        "=",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "<",
        ">",
        "&",
        '"',
        "'",
        "\\",
        ",",
        ".",
        ":",
        ";",
    ),
    *(
        "0",
        "00",
        "1",
        "-1",
        "9" * 30,
        "1e99",
        "1e999",
        "NaN",
        "inf",
        "²",
        "½",
        "①",
        "٣",
        "３",
        "ß",
        "İ",
        "%",
        "%s",
        "{0}",
    ),
)


def mutated(chance, samples, words=()):
    """Return one of the samples, with a few pieces of it cut, repeated, or replaced by awkward ones or `words`."""
    text = chance.choice(samples)
    for _ in range(chance.choice((1, 1, 1, 2, 3, 6))):
        start = chance.randint(0, len(text))
        end = min(len(text), start + chance.choice((0, 0, 1, 1, 2, 5, 20)))
        other = chance.choice(samples)
        piece = chance.choice(
            (
                chance.choice(_AWKWARD),
                chance.choice(words or _AWKWARD),
                other[chance.randint(0, len(other)) :][:12],
                text[start:end] * chance.choice((0, 2, 3, 40)),
                chance.choice(_AWKWARD) * chance.choice((2, 2, 30, 30, 5000)),
            )
        )
        text = text[:start] + piece + text[end:]
    return text


def with_a_value_changed(chance, data, values):
    """Change one value somewhere inside nested lists and dictionaries, in place, or drop or repeat it."""
    holder = data
    while holder:
        key = chance.choice(list(holder)) if isinstance(holder, dict) else chance.randrange(len(holder))
        old = holder[key]
        if isinstance(old, dict | list) and old and chance.random() < 0.9:
            holder = old
            continue
        if chance.random() < 0.1:
            del holder[key]
        elif isinstance(holder, list) and chance.random() < 0.3:
            holder.append(old)
        elif isinstance(old, bool):
            holder[key] = not old
        else:
            holder[key] = (
                mutated(chance, [old]) if isinstance(old, str) and chance.random() < 0.5 else chance.choice(values)
            )
        break
    return data
