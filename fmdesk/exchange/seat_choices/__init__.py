"""The workbooks in which departments choose their own seats."""
