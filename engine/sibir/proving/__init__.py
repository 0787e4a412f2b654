"""Lower bounds beyond stage 1, and CP-SAT for proofs."""
