"""Design a well-mixed 4-state rule, scramble a row with it for 100 steps, and undo them."""

from carev_sat import generate, run

start = "0000000000001000000000000"
rule = next(generate(4, len(start), nonlinear=True, min_sensitivity=0.5, seed=1))
print("rule         ", rule)
print("sensitivities", *(f"{share:.2f}" for share in rule.sensitivities))

scrambled = run(rule, start, steps=100).rows[-1]
recovered = run(rule, scrambled, steps=100, backward=True).rows[-1]
print(f"start         {start}\nscrambled     {scrambled}\nrecovered     {recovered}")
assert recovered == start
