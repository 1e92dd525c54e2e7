"""One declaration for each field. Tables, the inspector, import, export, `list` and IFC properties derive from it."""
