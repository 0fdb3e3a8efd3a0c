"""Models whose rates repeat in time: their cycles of one period, and the periodic threshold."""
