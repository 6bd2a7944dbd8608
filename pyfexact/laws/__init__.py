"""Laws of PFN operators: statements, the search for counterexamples, and proofs."""
