"""Results as plain data: findings, figures, saving and loading."""
