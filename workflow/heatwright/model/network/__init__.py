"""The stage-wise superstructure of heat exchangers (Yee and Grossmann 1990), over many states of the process."""
