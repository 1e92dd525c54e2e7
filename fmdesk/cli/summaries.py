"""The commands' names and summaries. They are kept apart from the flags, which opening the window need not load."""

COMMANDS = {
    "demo": "write a generated sample project; never overwrites",
    "import": "import IFC, a drawing or scan, COBie, Microsoft Project XML or a table; creates a missing project",
    "list": "list spaces, people, furniture, tasks, moves, attendance or seat-choices",
    "check": "list the problems; exits with 1 if any is an error",
    "sequence": "put a schedule's moves into waves, so that nobody arrives at a seat that is still taken",
    "replan": "make a schedule valid again, and change as few people's moves as possible",
    "done": "record moves as made: a whole task except some people, or single people",
    "level": "delay tasks until no crew or other resource is overloaded",
    "rota": "choose the open office days, so that the busiest day is as quiet as it can be",
    "release": "say whether floors can be given up, and make the scenario that does it",
    "seat": "seat people automatically, as a new scenario",
    "ask-seats": "write a workbook for each department to choose its seats in",
    "erase": "erase or anonymise a person, history included; cannot be undone",
    "report": "write a report as PDF",
    "export": "write .ifc, .ifczip, .xlsx, .xml (Microsoft Project), .ics, .dxf, .svg or .html",
    "self-test": "check that this installation is whole; exits with 1 if it is not",
}
