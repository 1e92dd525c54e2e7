"""Tables from and to spreadsheets, CSV files and the clipboard."""
