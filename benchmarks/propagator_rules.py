"""Two rules, each as a Python propagator for this engine, for PySAT and for clingo.

At most one literal of each group is true; and the chosen arcs of a graph close no short cycle. The
peers get one object for all groups, watch only what they need, and state the tightest reasons.
"""

from collections import defaultdict

from pysat.engines import Propagator

from engine import each_true, fail, imply, propagator


@propagator
def at_most(k, literals):
    chosen = set()
    rising = each_true(literals)
    while len(chosen) < k:
        chosen.add((yield rising))
    for literal in literals:
        if literal not in chosen:
            yield imply(~literal)


@propagator
def no_subtour(size, arcs, literal_of):
    first, last = list(range(size)), list(range(size))  # the far end of the path at each end
    rising = each_true(arcs)
    for _ in range(size - 2):
        tail, head = arcs[(yield rising)]
        start, end = first[tail], last[head]
        if start == head:
            yield fail()
        last[start], first[end] = end, start
        if (end, start) in literal_of:
            yield imply(~literal_of[end, start])


class PysatTrail(Propagator):
    """CaDiCaL may decide, or offer a model, before `propagate` has seen every true literal."""

    def __init__(self, every):
        super().__init__()
        self.true, self.head, self.levels, self.late = [], 0, [], []
        self.assigned, self.trail, self.reasons = set(), [], {}
        self.every, self.models, self.clause = every, [], []

    def on_assignment(self, literal, fixed=False):
        if literal not in self.assigned:
            self.assigned.add(literal)
            self.trail.append(literal)
            if literal > 0:
                self.true.append(literal)
        if fixed and self.levels:  # it is not told again after a backtrack
            self.late.append(literal)

    def on_new_level(self):
        self.levels.append((len(self.trail), len(self.true), self.head))

    def on_backtrack(self, level):
        if level < len(self.levels):
            size, true, self.head = self.levels[level]
            self.assigned.difference_update(self.trail[size:])
            del self.trail[size:], self.true[true:], self.levels[level:]
            late, self.late = self.late, []
            for literal in late:
                self.on_assignment(literal, True)

    def check_model(self, model):
        """Enumerating from here saves a restart for each solution."""
        for literal in self.propagate():
            self.clause = self.provide_reason(literal)
            return False
        self.models.append(self.true[:])
        self.clause = [-literal for literal in self.true] if self.every else []
        return not self.every

    def decide(self):
        return 0

    def add_clause(self):
        clause, self.clause = self.clause, []
        return clause


class PysatAtMostOne(PysatTrail):
    def __init__(self, every, groups):
        super().__init__(every)
        self.groups = defaultdict(list)
        for group in groups:
            negated = {-literal for literal in group}
            for literal in negated:
                self.groups[literal].append(negated)

    def propagate(self):
        if self.head == len(self.true):
            return []
        implied, assigned = {}, self.assigned
        for literal in self.true[self.head :]:
            cause = -literal
            for group in self.groups[cause]:
                for other in group - assigned:
                    if other != cause:
                        implied[other] = cause
        if not self.levels:  # it is never told of these
            assigned.update(implied)
        self.head = len(self.true)
        self.reasons.update(implied)
        return list(implied)

    def provide_reason(self, literal):
        return [literal, self.reasons[literal]]


class PysatLeanAtMostOne(Propagator):
    """It ignores false literals, and so may imply one that is false already."""

    def __init__(self, every, groups):
        super().__init__()
        self.rivals = defaultdict(list)
        for group in groups:
            negated = [-literal for literal in group]
            for i, literal in enumerate(group):
                self.rivals[literal] += negated[:i] + negated[i + 1 :]
        self.pending, self.late, self.causes, self.levels = [], [], {}, []
        self.every, self.models, self.clause = every, [], []

    def on_assignment(self, literal, fixed=False):
        if literal > 0:
            self.pending.append(literal)
            if fixed and self.levels:  # it is not told again after a backtrack
                self.late.append(literal)

    def on_new_level(self):
        self.levels.append(len(self.causes))

    def on_backtrack(self, level):
        if level < len(self.levels):
            for _ in range(len(self.causes) - self.levels[level]):
                self.causes.popitem()
            del self.levels[level:]
            self.pending = self.late[:]
            if not level:
                self.late.clear()

    def propagate(self):
        implied, causes = [], self.causes
        for literal in self.pending:
            for other in self.rivals[literal]:
                if other not in causes:
                    causes[other] = -literal
                    implied.append(other)
        self.pending.clear()
        return implied

    def provide_reason(self, literal):
        return [literal, self.causes[literal]]

    def check_model(self, model):
        true = [literal for literal in model if literal > 0]
        negated = {-literal for literal in true}
        for literal in true:
            if not negated.isdisjoint(self.rivals[literal]):
                self.clause = [-literal, negated.intersection(self.rivals[literal]).pop()]
                return False
        self.models.append(true)
        self.clause = list(negated) if self.every else []
        return not self.every

    decide, add_clause = PysatTrail.decide, PysatTrail.add_clause


class ClingoAtMostOne:
    def __init__(self, groups):
        self.groups = groups

    def init(self, init):
        self.rivals = defaultdict(list)
        for group in self.groups:
            group = [init.solver_literal(atom) for atom in group]
            group = [literal for literal in group if not init.assignment.is_false(literal)]
            for i, literal in enumerate(group):
                self.rivals[literal] += group[:i] + group[i + 1 :]
        for literal in self.rivals:
            init.add_watch(literal)

    def propagate(self, control, changes):
        is_false = control.assignment.is_false
        for literal in changes:
            for other in self.rivals[literal]:
                if not is_false(other) and not control.add_clause((-literal, -other)):
                    return


class Paths:
    """The undoable state that both peers need for subtours."""

    def __init__(self, size, arcs):
        self.size, self.arcs = size, arcs
        self.literal_of = {arc: literal for literal, arc in arcs.items()}
        self.first, self.last = list(range(size)), list(range(size))
        self.leaving, self.joins = [0] * size, []

    def join(self, literal):
        """A clause that keeps the longer path open, if it could close too early."""
        tail, head = self.arcs[literal]
        start, end = self.first[tail], self.last[head]
        self.leaving[tail] = literal
        self.joins.append((start, tail, head, end))
        self.last[start], self.first[end] = end, start
        closing = literal if start == head else self.literal_of.get((end, start))
        if closing is None or len(self.joins) > self.size - 2:
            return None
        clause = [-closing]
        while start != end and self.leaving[start] != closing:
            clause.append(-self.leaving[start])
            start = self.arcs[self.leaving[start]][1]
        return clause

    def undo_to(self, count):
        while len(self.joins) > count:
            start, tail, head, end = self.joins.pop()
            self.last[start], self.first[end] = tail, head


class PysatNoSubtour(PysatTrail):
    def __init__(self, every, size, arcs):
        super().__init__(every)
        self.paths = Paths(size, arcs)

    def propagate(self):
        self.paths.undo_to(self.head)
        implied = {}
        for literal in self.true[self.head :]:
            clause = self.paths.join(literal)
            if clause and clause[0] not in self.assigned:
                implied[clause[0]] = clause
        self.head = len(self.true)
        self.reasons.update(implied)
        return list(implied)

    def provide_reason(self, literal):
        return self.reasons[literal]


class ClingoNoSubtour:
    def __init__(self, size, arcs):
        self.size, self.arcs, self.levels = size, arcs, []

    def init(self, init):
        arcs = {init.solver_literal(atom): arc for atom, arc in self.arcs.items()}
        self.paths = Paths(self.size, arcs)
        for literal in arcs:
            init.add_watch(literal)

    def propagate(self, control, changes):
        level = control.assignment.decision_level
        if not self.levels or self.levels[-1][0] < level:
            self.levels.append((level, len(self.paths.joins)))
        for literal in changes:
            clause = self.paths.join(literal)
            if clause and not control.add_clause(clause):
                return

    def undo(self, thread, assignment, changes):
        self.paths.undo_to(self.levels.pop()[1])
