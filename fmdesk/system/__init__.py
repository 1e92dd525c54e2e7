"""Where Windows, macOS and Linux differ: file names, open files, memory limits and the console."""
