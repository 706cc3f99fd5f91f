"""Numbers: read exactly, computed exactly or with error bounds, and printed."""
