"""Private until the plugin lands."""
