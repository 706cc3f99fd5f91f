"""The first model: a reward is paid along the path to an answer."""
