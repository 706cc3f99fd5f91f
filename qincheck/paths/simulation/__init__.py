"""The game played out on sampled trees. It shares no formula with `earnings`."""
