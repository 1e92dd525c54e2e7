"""Scheduling: calendars, tasks, links and resources."""
