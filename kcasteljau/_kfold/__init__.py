"""The paper, whole: its K-fold algorithms, their error bound and the condition number; and K-fold Horner."""
