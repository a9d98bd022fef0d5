"""Maps that were learned: by a network from generated images, or from the operator's examples."""
