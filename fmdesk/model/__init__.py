"""The records, the in-memory project and the rules that records obey."""
