"""Plans on paper: PDF pages and scans."""
