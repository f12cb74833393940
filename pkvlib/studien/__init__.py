"""Methods from published studies."""
