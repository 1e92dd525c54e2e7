"""The dialogs and the tool that make many workstations at once."""
