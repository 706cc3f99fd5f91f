"""Claims as tests: spec files, their pytest items, and assertion helpers."""
