"""The rules that records obey. `book` applies them; the other modules state them."""
