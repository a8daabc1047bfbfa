"""The model node by node, straight from the two survival inequalities. Slow and obvious."""


def plain_cascade(load, free, attacked, beta, neighbours=None, joint=False, number=float):
    """Return each node's failure round per layer (−1 for none), and the final loads."""
    nodes = range(len(attacked))
    load = [[number(x) for x in layer] for layer in load]
    beta_a, beta_b = map(number, beta)

    def effective(layer, x):
        if layer == 0:
            return load[0][x] + beta_b * load[1][x]
        return load[1][x] + beta_a * load[0][x]

    capacity = [[effective(i, x) + number(free[i][x]) for x in nodes] for i in (0, 1)]
    failed_in = [[-1 for _ in nodes] for _ in (0, 1)]
    failing, now = [[x for x in nodes if attacked[x]]] * 2, 0
    while any(failing):
        for i in (0, 1):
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
            for i in (0, 1)
        ]
        if joint:
            failing = [sorted({*failing[0], *failing[1]})] * 2
        now += 1
    return failed_in, load
