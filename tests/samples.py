"""Records that the tests of several packages use."""

from benchmarks.corpus import number
from helpers import A, B, C, D, E, F, record

HOSTILE_NAME = "=1+1 <script>alert(\"x\")</script> & 'q', Anna"
MANNS = (
    record(A, "Mann, Julia", f"500 !{B}!$4bezf$vSohn")
    + record(B, "Mann, Thomas", f"500 !{C}!$4bezf$vEhefrau", f"500 !{F}!$4beza$vFreund", "548 1875$b1955$4datl")
    + record(C, "Mann, Katia", f"500 !{B}!$4bezf$vEhemann", f"500 !{E}!$PMann$lFamilie$4mitg")
    + record(D, "Mann, Klaus", f"500 !{B}!$4bezf$vVater", f"500 !{C}!$4bezf")
    + record(E, "$PMann$lFamilie", f"500 !{D}!$4mitg")
    + record(F, "Hesse, Hermann")
)
QUEEN = record(number(20), "Queen, Ellery", "008 pis", *(f"500 !{number(n)}!$4nawi" for n in (21, 22))) + "".join(
    record(number(n), name, f"500 !{number(20)}!$4pseu") for n, name in ((21, "Dannay, Frederic"), (22, "Lee, Manfred"))
)
