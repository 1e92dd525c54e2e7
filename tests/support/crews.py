"""The file that a crew's page would save, without a browser."""

import json

from fmdesk.model.moves.lines import Line
from fmdesk.model.naming import label


def crew_file(office, wave, ticked, snags=None, **values):
    """`ticked` names those who moved, and `snags` gives texts by name."""
    project, element = office.project, office[wave]
    lines = {label(project, each.subject_id): each for each in project.where(Line, "task_id", element.task_id)}
    moves = [
        {"line": line.id, "subject": line.subject_id, "number": number, "to": line.to_id, "done": name in ticked}
        | ({"snags": {"text": snags[name], "kind": "damage"}} if name in (snags or {}) else {})
        for number, (name, line) in enumerate(sorted(lines.items()), 1)
    ]
    heading = {"format": "fmdesk crew file", "version": 1, "task": element.id, "schedule": element.schedule_id}
    times = {"made": "2027-03-01T09:00:00", "at": "2027-03-05T16:00:00"}
    return json.dumps(heading | times | {"revision": 0, "finished": True, "moves": moves} | values).encode()
