"""The input files of Hereman's Mathematica packages."""
