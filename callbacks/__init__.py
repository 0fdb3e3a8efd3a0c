"""The wiring: the Dash callback and the routes, each a few lines over `layouts` and `models`."""
