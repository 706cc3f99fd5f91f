"""What agents earn, and certified comparisons between earnings."""
