"""The model node by node, straight from the two survival inequalities. Slow and obvious."""


def plain_cascade(load, free, attacked, beta, neighbours=None, joint=False, number=float):
    """Return each node's failure round per layer (−1 for none), and the final loads."""
    nodes = range(len(attacked))
    load = [[number(x) for x in layer] for layer in load]
    layers = range(len(load))
    if not hasattr(beta[0], "__len__"):
        beta = [[0, beta[1]], [beta[0], 0]]
    beta = [[number(x) for x in row] for row in beta]

    def effective(i, x):
        return load[i][x] + sum(beta[i][j] * load[j][x] for j in layers if j != i)

    capacity = [[effective(i, x) + number(free[i][x]) for x in nodes] for i in layers]
    failed_in = [[-1 for _ in nodes] for _ in layers]
    failing, now = [[x for x in nodes if attacked[x]]] * len(load), 0
    while any(failing):
        for i in layers:
            for x in failing[i]:
                failed_in[i][x] = now
            survivors = [x for x in nodes if failed_in[i][x] < 0]
            for_all = 0
            for x in failing[i]:
                takers = [y for y in neighbours[i][x] if failed_in[i][y] < 0] if neighbours else []
                for y in takers:
                    load[i][y] += load[i][x] / len(takers)
                for_all += 0 if takers else load[i][x]
                load[i][x] = 0
            for y in survivors if for_all else []:
                load[i][y] += for_all / len(survivors)
        failing = [
            [x for x in nodes if failed_in[i][x] < 0 and effective(i, x) > capacity[i][x]]
            for i in layers
        ]
        if joint:
            failing = [sorted(set().union(*failing))] * len(load)
        now += 1
    return failed_in, load
