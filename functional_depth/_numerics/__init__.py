"""Arithmetic on validated arrays of curves that several layers share."""
