"""The timeline, with its task table and Gantt chart, and the calendar editor."""
