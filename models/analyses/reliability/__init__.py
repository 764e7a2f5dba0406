"""Lifetime reliability of a corroding beam or girder. Internal."""
