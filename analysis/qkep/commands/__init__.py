"""The command qkep-analyze."""
