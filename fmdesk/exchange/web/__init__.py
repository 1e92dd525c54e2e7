"""Web pages in one file each, for people who do not have fmdesk, and the file that the crew's page saves."""
