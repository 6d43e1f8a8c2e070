"""Check that χ, the nonlinear step of several ciphers, is a permutation at the sizes that they use."""

from carev_sat import Rule, spectrum, verify

chi = Rule.from_formula("x0 + (x1+1)*x2", left=0)
print(f"chi is reversible {spectrum(chi).sentence}")

for cipher, n in [("Xoodoo", 3), ("Keccak", 5), ("Subterranean", 257)]:
    verdict = verify(chi, n, cross_check=True)
    engines = ", ".join(check.engine for check in verdict.checks if check.reversible is not None)
    print(f"{cipher}, n = {n}: {'a permutation' if verdict else 'no permutation'}, by {engines}")

witness = verify(chi, 32).witness
assert witness
print(f"on a 32-bit word, {witness.a} and {witness.b} collide")
