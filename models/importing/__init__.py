"""Models that arrive as equations, arrows or SBML, turned into ordinary model files."""
