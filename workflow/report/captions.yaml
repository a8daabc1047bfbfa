# The report's texts. A caption says what is drawn, and a reading what to see there with the paper's
# parameters. Neither holds a result; those come from the tables. `explore` introduces the explorer's
# panel of the same name, and says where its sliders start.
fig01:
  topic: Two layers, one set of nodes
  caption: >-
    Two layers over the same nodes. Crossed nodes have failed in that layer, and arrows show where
    their load goes. The first node is lost in both layers; the other two keep one each.
fig02:
  topic: When a node fails
  caption: >-
    The states of one node, by its two loads. Each line is the limit of one layer. (a) With partial
    functionality the limits act separately. (b) With joint functionality either one ends the node.
fig03:
  topic: A cascade, round by round
  caption: >-
    How nodes move between groups from round to round. A cohort F that loses one layer joins those
    that work in the other alone. Whatever is shed raises the excess loads Q.
fig04:
  topic: The recursion against simulation
  reading: >-
    If the recursion is right, the markers lie on its lines. In (a) the layers give way one after
    the other, and for a while different nodes carry each. In (b) layer B collapses first, and then
    a larger attack can leave more of layer A.
  caption: >-
    Fractions of nodes that end up working in A (triangles), in B (circles) and in both (crosses).
    Lines come from the recursion, markers from simulation. The oscillation is enlarged.
  explore:
    title: Why a larger attack can leave more
    beta: 1
    p: 0.42
    text: >-
      This is the setting of (b). In its last round B's whole load rests on a few nodes, and pushes
      them out of A as well. Raise p slowly: that last group shrinks and A recovers, until B falls
      a round sooner and it all begins again.
fig05:
  topic: A fragile layer pulls on a robust one
  reading: >-
    Only β_B changes between the panels. Without it, B's collapse leaves no mark on A. With it, A
    oscillates, and the more so the more B's load weighs.
  caption: >-
    The fractions of Figure 4 as the weight of B's load on layer A grows. The dashed line is the
    attack size of Figure 6.
fig06:
  topic: Both influence factors at once
  reading: >-
    β_B sets how hard B's collapse hits layer A. β_A sets how fast that collapse runs, and so cuts
    the plane into bands.
  caption: What is left of layer A, from the recursion, over both influence factors at one attack size.
fig07:
  topic: Five ways for a cascade to end
  reading: >-
    Between full function and collapse lie outcomes that joint functionality cannot have. The same
    rise in β weakens one layer and strengthens the other, until they change places.
  caption: >-
    (a) Which kinds of survivor remain, by attack size and symmetric influence. Black curves are the
    critical attack sizes, and the red one is that of joint functionality. The small panels are cuts
    along the thin lines, shaded alike.
  explore:
    title: Walk through the phase diagram
    beta: 0.6
    p: 0.2
    text: >-
      Choose a point, and see the cascade that leads to it. Near a boundary a cascade lingers for
      many rounds before it is decided.
fig08:
  topic: Other loads, other phase diagrams
  reading: >-
    The regimes recur, but their order depends on the distributions. So does the gain over joint
    functionality, which is the gap between the red curve and the edge of the green region.
  caption: The diagram of Figure 7 for other distributions of load and free space.
fig09:
  topic: Spending a budget of free space
  reading: >-
    Where all nodes of a layer get the same, none fails until all do. Weighting the layers by their
    loads makes both fall together, and as late as these rules allow. Free space in proportion to
    load does worst.
  caption: >-
    One budget of free space, spent in different ways, under the global rule. Lines and markers are
    those of Figure 4.
fig10:
  topic: The budget on a network
  reading: >-
    When load passes to neighbours, it pays to give each node room for what its own neighbours may
    shed. On scale-free layers this rests on the smallest degree, which we had to choose.
  caption: >-
    Nodes that keep both layers under the local rule, for each way to spend the budget. Points are
    means over runs, on Erdős–Rényi (ER) and scale-free (SF) layers.
sensitivity:
  topic: What depends on our choices
  reading: >-
    The paper gives the exponent of its scale-free graphs, but neither their smallest nor their
    largest degree, and it does not give the grid of its markers. So we judged the claims again with
    other values. A verdict that moves refutes nothing, as the authors' own choices are unknown to
    us. It tells you what to ask before you rely on the claim.
  caption: >-
    Not from the paper. The critical attack size of each allocation on Figure 10's scale-free layers,
    by smallest degree, without and with a largest one. Bars are two standard errors, mostly smaller
    than the markers.
scenario:
  topic: Your own
  caption: From your config; not from the paper. Markers come from simulation, lines from the recursion.
