"""Other programs' files. Reading gives a Change; writing takes a project."""
