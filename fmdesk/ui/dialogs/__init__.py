"""Dialogs that are more than a form."""
