"""Everything that a menu, button or shortcut does, each declared once."""
