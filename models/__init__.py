"""All the mathematics: model files in, results out."""
