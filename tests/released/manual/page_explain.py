from engine import CDCL, Engine
from engine.explain import implication_graph, page


def figure_9():
    solver = Engine()
    solver.add_clauses([[-1, 8, -2], [-1, -3], [2, 3, 4], [-4, -5], [5, 6], [7, -4, -6]])
    return solver


page(figure_9(), CDCL(order=[-7, -8, 1]), title="Figure 9").save("figure9.html")


solver = figure_9()
with solver.trace() as trace:
    solver.solve([-7, -8, 1])
print(trace)
assert [event.reason.label for event in trace if event.kind == "learnt"] == ["L1", "L2"]


from engine import each_true, imply, propagator


@propagator
def at_most_one(literals):
    chosen = yield each_true(literals)
    for literal in literals:
        if literal is not chosen:
            yield imply(~literal)


plan = Engine()
swim, hike, boots = (plan.new_bool(name) for name in ("swim", "hike", "boots"))
plan.post(at_most_one([swim, hike]), name="one outing")
plan.add_clause([hike, ~boots], name="boots are for hiking")

plan.decide(swim)
print(plan.why(boots))
assert plan.why(boots).decisions[0] is swim


plan.backjump(0)
(waiting,) = plan.suspended()
assert (waiting.name, waiting.waits_for) == ("one outing", "each_true([swim, hike])")


plan.post(swim, name="it is hot")
plan.post(swim | hike, name="go out")
assert plan.clash() is None
plan.post(boots, name="new boots")
assert plan.clash() == ["one outing", "boots are for hiking", "it is hot", "new boots"]


by_hand = figure_9()
for literal in (-7, -8, 1):
    by_hand.decide(literal)

graph = implication_graph(by_hand)
assert repr(graph.uips) == "[x4@3, x1@3]"
assert (repr(graph.first_uip.clause), graph.first_uip.level) == ("[~x4, x7]", 1)
for step in graph.first_uip.steps:
    print(step)  # resolve on ~x6 with c6: x5 | ~x4 | x7, and so on
svg = graph.to_svg()
