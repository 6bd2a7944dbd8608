"""Transportation problems: starts, MODI, network simplex and the degeneracy audit."""
