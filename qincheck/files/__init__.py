"""Users' files in, and files out. Values here are plain; `model` gives them meaning."""
