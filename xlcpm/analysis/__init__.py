"""Questions that are answered by calling the engine: the matrix, the loop counts and the variants."""
