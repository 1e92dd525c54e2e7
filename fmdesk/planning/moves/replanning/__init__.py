"""Making a plan valid again while changing as few people's moves as possible."""
