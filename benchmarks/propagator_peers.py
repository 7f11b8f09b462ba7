"""The rules of examples/graphs.py, districts.py and staffing.py, for PySAT and for clingo.

A rule is written once for both, with the example's own algorithm and tighter reasons. It names the
literals that it watches. Given the set of those that are true, and those that are new, it gives
clauses in which every literal but the first is false. The adapters undo that set.
"""

from collections import defaultdict

from propagator_rules import PysatTrail

from examples.graphs import better_order
from examples.staffing import waits


class Canonical:
    def __init__(self, edges):
        self.edges, self.passed = edges, []
        self.order = [edge for row in edges for edge in row]
        self.watched = self.order + [-edge for edge in self.order]

    def clauses(self, true, new):
        rows = []
        for v, edges in enumerate(self.edges):
            if not all(edge in true or -edge in true for edge in edges):
                return
            rows.append(tuple([edge in true for edge in edges]))
            if self.passed[v : v + 1] != rows[v:]:
                if order := better_order(rows):
                    yield self.cut(order, true)
                    return
                self.passed = rows[:]

    def cut(self, order, true):
        """Only the edges that make this renumbering the greater, whatever the others are."""
        clause = set()
        for v, row in enumerate(self.edges):
            for u, edge in enumerate(row):
                image = self.edges[max(order[u], order[v])][min(order[u], order[v])]
                if image in true and edge not in true:
                    return list(clause | {edge, -image})
                if image != edge:
                    clause.add(-image if edge in true else edge)
        raise AssertionError("the order is no better")


class Connected:
    def __init__(self, districts, neighbours):
        self.districts, self.order = districts, []
        self.neighbours = {
            inside[square]: [inside[near] for near in neighbours[square]]
            for inside in districts.values()
            for square in inside
        }
        self.members = {inside[seat]: set(inside.values()) for seat, inside in districts.items()}
        self.seat_of = {-x: seat for seat, members in self.members.items() for x in members}
        self.watched = list(self.seat_of)

    def clauses(self, true, new):
        for seat in {self.seat_of.get(literal) for literal in new} - {None}:
            reached, unseen, border = [seat], self.members[seat] - {seat}, []
            for x in reached:
                for near in self.neighbours[x]:
                    if near in unseen:
                        unseen.remove(near)
                        (border if -near in true else reached).append(near)
            border = [x for x in border if not unseen.isdisjoint(self.neighbours[x])]
            for x in unseen:
                if -x not in true:
                    yield [-x, *border]


class ConnectedLocally(Connected):
    """It floods from beside each lost square, as the example does, and not from the seat."""

    def clauses(self, true, new):
        for lost in self.seat_of.keys() & new:
            done = {self.seat_of[lost]}
            linked = done.copy()
            for start in self.neighbours[-lost]:
                if start in done or start in linked or -start in true:
                    continue
                part, seen, border = [start], {start}, []
                for x in part:
                    if not linked.isdisjoint(self.neighbours[x]):
                        linked.update(part)
                        break
                    for near in self.neighbours[x]:
                        if near not in seen:
                            seen.add(near)
                            (border if -near in true else part).append(near)
                else:
                    done.update(part)
                    yield from ([-x, *border] for x in part)


def widened(staff, calls, patience, most):
    """For a failure, the hours and bounds of one that no further desk leaves a failure."""
    staff = list(staff)
    for hour in reversed(range(len(staff))):
        while staff[hour] < most:
            staff[hour] += 1
            if not any(total > patience for total in waits(staff, calls)):
                staff[hour] -= 1
                break
    return [(hour, desks) for hour, desks in enumerate(staff) if desks < most]


class ShortQueues:
    """`desks[hour][k]` says that the hour has more than k staff."""

    def __init__(self, desks, calls, patience, widen):
        self.desks, self.calls, self.patience, self.widen = desks, calls, patience, widen
        self.watched, self.order = [-x for hour in desks for x in hour], []
        self.closed = [{-x for x in hour} for hour in desks]

    def clauses(self, true, new):
        most = len(self.desks[0])
        staff = [most - len(closed & true) for closed in self.closed]
        for hours, total in enumerate(waits(staff, self.calls), 1):
            if total > self.patience:
                bounds = enumerate(staff[:hours])
                if self.widen:
                    bounds = widened(staff, self.calls, self.patience, most)
                yield [self.desks[hour][k] for hour, k in bounds if k < most]
                return


class PysatRule(PysatTrail):
    def __init__(self, rule):
        super().__init__(every=True)
        self.rule, self.read, self.reads = rule, 0, []

    def on_new_level(self):
        super().on_new_level()
        self.reads.append(self.read)

    def on_backtrack(self, level):
        if level < len(self.reads):
            self.read = self.reads[level]
            del self.reads[level:]
        super().on_backtrack(level)

    def propagate(self):
        if self.read == len(self.trail):
            return []
        new, self.read = self.trail[self.read :], len(self.trail)
        implied = {clause[0]: clause for clause in self.rule.clauses(self.assigned, new)}
        self.reasons.update(implied)
        return list(implied)

    def provide_reason(self, literal):
        return self.reasons[literal]

    def decide(self):
        true = self.assigned
        return next((x for x in self.rule.order if x not in true and -x not in true), 0)

    def check_model(self, model):
        self.clause = next(self.rule.clauses(set(model), model), [])
        if not self.clause:
            self.models.append([x for x in model if x > 0])
            self.clause = [-x for x in (model if self.rule.order else self.models[-1])]
        return False


class ClingoRule:
    """It keeps the true literals itself, which is faster than asking clingo for each."""

    def __init__(self, rule):
        self.rule, self.true, self.numbers = rule, set(), defaultdict(list)

    def init(self, init):
        watched = self.rule.watched
        self.literal = {n: init.solver_literal(n) for x in watched for n in (x, -x)}
        for number in watched:
            self.numbers[self.literal[number]].append(number)
        for literal in self.numbers:
            init.add_watch(literal)

    def propagate(self, control, changes):
        new = [number for literal in changes for number in self.numbers[literal]]
        self.true.update(new)
        for clause in self.rule.clauses(self.true, new):
            if not control.add_clause([self.literal[number] for number in clause]):
                return

    def undo(self, thread, assignment, changes):
        for literal in changes:
            self.true.difference_update(self.numbers[literal])


class ClingoOrderedRule(ClingoRule):
    def decide(self, thread, assignment, fallback):
        free = (x for x in self.rule.order if x not in self.true and -x not in self.true)
        return self.literal.get(next(free, 0), fallback)
