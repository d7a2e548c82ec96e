"""What a series is worth, from the venue's prices and the models in `flexengine.pricing`."""
