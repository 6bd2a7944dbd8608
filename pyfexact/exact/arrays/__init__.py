"""Large tables as arrays of integers. Only they load numpy."""
