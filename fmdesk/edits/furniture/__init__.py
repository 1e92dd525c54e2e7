"""Furniture: items, catalogues, workstation standards and inventories."""
