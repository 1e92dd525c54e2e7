"""A project that is fed tables written in the test."""

from fmdesk import api

NOTHING = "Nothing changed: the project already has all of it."


class Feed:
    def __init__(self, folder):
        self.folder, self.path = folder, folder / "p.fmdesk"

    def __call__(self, text, encoding="utf-8", **options):
        (self.folder / "in.csv").write_bytes(text.encode(encoding))
        return api.import_file(self.path, self.folder / "in.csv", **options)

    def listed(self, what, *keys):
        rows = [tuple(each[key] for key in keys) for each in api.list_records(self.path, what)]
        return [row[0] for row in rows] if len(keys) == 1 else rows
