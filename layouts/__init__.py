"""What is shown: pure functions from results to markup and figures."""
