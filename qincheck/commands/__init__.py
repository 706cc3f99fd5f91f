"""The functions behind the commands. Only here is a model chosen: paths or plans."""
