"""What follows from a traced mechanism: proofs, derivations and regions."""
