"""A generated sample office. Every name in it is made up."""
