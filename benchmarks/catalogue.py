"""Time the catalogue of laws: python benchmarks/catalogue.py"""

import statistics
import time
from collections import Counter
from pathlib import Path

from pyfexact import prove_file

if __name__ == "__main__":
    began = time.perf_counter()
    verdicts = prove_file(Path(__file__).parent.parent / "proofs")
    statements = {(verdict.law.claim, verdict.law.given) for verdict in verdicts}
    print(f"{len(statements)} statements, {len(verdicts)} counting each family")
    print(dict(Counter(verdict.verdict for verdict in verdicts)))
    print(f"median {statistics.median(verdict.seconds for verdict in verdicts):.2f} s a law")
    print(f"{time.perf_counter() - began:.0f} s in all")
    assert all(verdict.succeeded for verdict in verdicts)
