"""An integer matrix in, cells out: the compiled kernel, and the splitting of work."""
