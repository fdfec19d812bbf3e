"""Arithmetic on clean arrays of curves that several layers share."""
