"""Finding mechanisms, properties and claims among the installed plugins."""
