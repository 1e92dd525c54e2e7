"""COBie workbooks, in and out."""
