"""One function for each thing that a user can do. Each returns a Change, or raises Refused."""
