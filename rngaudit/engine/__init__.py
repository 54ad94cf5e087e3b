"""Loads a battery, feeds its checks, spends alpha and chooses the reason."""
