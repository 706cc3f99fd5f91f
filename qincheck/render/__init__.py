"""Results as text and as JSON. No mathematics happens here."""
