"""The paper's triangle and Horner's scheme, in K words."""
