"""The Space planning tab."""
