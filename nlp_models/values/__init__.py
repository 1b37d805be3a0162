"""Reads the values of ages, dates and body measures from what a rule matched."""
