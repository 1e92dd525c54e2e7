"""`fmdesk self-test`: does real work with every library and data file that an installation could have lost."""
