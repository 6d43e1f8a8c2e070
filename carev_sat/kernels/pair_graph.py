"""The pair graph of one table, as adjacency lists. The vertex u·q + v is the pair (u, v)."""

from carev_sat.kernels.jit import Array, kernel


@kernel
def build(table: Array, states: int, q: int, starts: Array, targets: Array) -> None:
    """The successors of a vertex are `targets[starts[vertex] : starts[vertex + 1]]`.

    `targets` needs one spare slot, since each candidate is written before it is counted.
    """
    count = vertex = 0
    # The first successors of u and v, which are u·d mod q and v·d mod q, kept up without a division.
    u_next = 0
    for u in range(q):
        v_next = 0
        for v in range(q):
            starts[vertex] = count
            vertex += 1
            for a in range(states):
                output = table[u * states + a]
                for b in range(states):
                    targets[count] = (u_next + a) * q + v_next + b
                    count += table[v * states + b] == output
            v_next = v_next + states if v_next + states < q else 0
        u_next = u_next + states if u_next + states < q else 0
    starts[vertex] = count
