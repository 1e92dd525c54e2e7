"""Keeping a table's filters, sort, groups and columns in the project under a name."""

from dataclasses import replace

from fmdesk.errors import Refused
from fmdesk.model.directory import name_key
from fmdesk.model.draft import Draft
from fmdesk.model.naming import natural_key
from fmdesk.model.views import Criteria, NamedView
from fmdesk.ui.fields.kinds import Choice, Suggested
from fmdesk.ui.tables.grid import GridView
from fmdesk.ui.widgets import prompts
from fmdesk.ui.widgets.forms import Question, ask_and_apply


def views_of(view: GridView) -> list[NamedView]:
    found = view.find_workspace().project.where(NamedView, "table_name", view.name)
    return sorted(found, key=lambda each: natural_key(each.name))


def is_showing(view: GridView, named: NamedView) -> bool:
    """Widths do not count, since the last column's follows the window."""
    has_columns = [each.column for each in named.columns] == [each.column for each in view.layout_columns()]
    return has_columns and (named.criteria, named.frozen) == (view.grid.criteria, view.frozen)


def show_view(view: GridView, named: NamedView) -> None:
    view.add_property_columns(named.samples)
    view.set_layout_columns(named.columns, named.frozen)
    view.grid.set_criteria(named.criteria)


def show_usual_view(view: GridView) -> None:
    view.set_layout_columns(view.usual_columns(), 0)
    view.grid.set_criteria(Criteria())


def save_view(view: GridView) -> None:
    workspace, earlier = view.find_workspace(), views_of(view)

    def build(draft: Draft, name: str) -> None:
        if not name:
            raise Refused("A view needs a name.")
        same = next((each for each in earlier if name_key(each.name) == name_key(name)), None)
        if same and not is_showing(view, same):
            prompts.choose(view, f"There is a view called “{same.name}”.", ["Replace it"])
        named = replace(same or NamedView(), name=name, table_name=view.name, criteria=view.grid.criteria)
        draft.put(replace(named, columns=view.layout_columns(), frozen=view.frozen, samples=view.property_samples()))
        draft.notes.append(f"The view “{name}” is kept in the project.")

    question = Question("Name", Suggested(*(each.name for each in earlier)))
    intro = "It keeps this table's filters, sort, groups, totals and columns, for everyone who opens the project."
    ask_and_apply(workspace, "Save view", [question], build, intro=intro, action="Save")


def delete_view(view: GridView) -> None:
    question = Question("View", Choice({each: each.name for each in views_of(view)}))
    ask_and_apply(view.find_workspace(), "Delete view", [question], Draft.remove, action="Delete")
