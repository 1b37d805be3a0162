"""How much the product finds, beside stock Presidio: python -m benchmarks.accuracy"""
