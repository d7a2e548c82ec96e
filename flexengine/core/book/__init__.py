"""The order book and its algorithms, in whole numbers. It imports nothing else of ours."""
