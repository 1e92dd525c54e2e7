"""The application and its main window, around the panes."""
