"""The proof kernel: exactly the code that a proof trusts."""
