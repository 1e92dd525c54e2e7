"""Where desks go: test fits, finding them in a drawing, numbering them, and what is wrong with their places."""
