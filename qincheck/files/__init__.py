"""Files in, as the values of `model`, and files out."""
