# Captions for the report. They hold no parameter; the report lists those beside each figure.
fig01: >-
  Two layers over the same nodes. Crossed nodes have failed in that layer, and arrows show where
  their load goes. The first node is lost in both layers; the other two keep one each.
fig02: >-
  The states of one node, by its two loads. Each line is the limit of one layer. (a) With partial
  functionality the limits act separately. (b) With joint functionality either one ends the node.
fig03: >-
  How nodes move between groups from round to round. A cohort F that loses one layer joins those
  that work in the other alone. Whatever is shed raises the excess loads Q.
fig04: >-
  Fractions of nodes that end up working in A (triangles), in B (circles) and in both (crosses).
  Lines come from the recursion, markers from simulation. The inset enlarges the boxed oscillation.
fig05: >-
  The same fractions as the weight of B's load on layer A grows. The dashed line is the attack size
  of Figure 6.
fig06: >-
  What is left of layer A, from the recursion, over both influence factors at one attack size.
fig07: >-
  (a) Which kinds of survivor remain, by attack size and symmetric influence. Black curves are the
  critical attack sizes, and the red one is that of joint functionality. The small panels are cuts
  along the thin lines, shaded alike.
fig08: >-
  The diagram of Figure 7 for other distributions of load and free space.
fig09: >-
  One budget of free space, spent in different ways, under the global rule. Lines and markers are
  those of Figure 4.
fig10: >-
  Nodes that keep both layers under the local rule, for each way to spend the budget. Points are
  means over runs, on Erdős–Rényi (ER) and scale-free (SF) layers.
scenario: >-
  A scenario from your config; not from the paper. Markers come from simulation and lines, if any,
  from the recursion.
