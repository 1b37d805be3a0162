"""Commands that measure the product."""
