"""The second opinion: a SAT solver looks for two different rows with one image.

`formula.py` hands the automaton to one of the encoders in `encoders/cnf/`. `decide.py` sends the formula to a child
process, where `worker.py` runs the solver. A solver that passes its deadline can thus be ended.
"""
