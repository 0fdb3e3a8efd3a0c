"""Random models from ordinary parts, and a judge of the product's answers that shares no code with it."""
