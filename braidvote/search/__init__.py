"""An integer matrix in, cells out: the compiled kernel, the plain reference engine, and the splitting of work."""
