"""Who waits for what, and who runs next.

Each key has a list of waiters, which is only appended to and is cut back by a backjump. An entry
counts while its ticket is still its task's, so ending a wait costs nothing and a backjump revives
it by restoring the ticket. Tasks woken by one binding are queued by ticket: in the order in which
they began to wait. The entries of a watch always count, and queue their task at once.
"""

from __future__ import annotations

from typing import Any

import cython

from engine.goals.conditions import BOUND, TRUE, Condition, Stream
from engine.goals.runtime.tasks import Cursor, Task
from engine.goals.watches import Watch
from engine.kernel.containers import Sorter, Stack, Table
from engine.variables.finite import FiniteVar
from engine.variables.literals import Literal, Registry, Variable
from engine.variables.store import Store
from engine.variables.views import View

if not cython.compiled:
    from engine.kernel.memory import Flag, Int, Long, Row, append_pair, row_at

MARK = 5  # the sizes that are noted for a level


class Queue:
    """Task indexes, first in and first out."""

    def __init__(self) -> None:
        self.entries = Stack()
        self.head: Int = 0

    def take(self) -> Int:
        """The next index, or -1."""
        if self.head == self.entries.size:
            self.head = self.entries.size = 0
            return -1
        if self.head > 4096 and 2 * self.head > self.entries.size:
            self.entries.fill(self.entries.as_list()[self.head :])
            self.head = 0
        self.head += 1
        return self.entries.items[self.head - 1]


class Agenda:
    def __init__(self, registry: Registry) -> None:
        self.registry = registry
        self.evidence = registry.evidence
        self.trail = registry.kernel.trail
        self.store = registry.store
        self.tasks: list[Task] = []
        self.cursors: list[Cursor] = []
        self.waiters = Table()  # (task, ticket), (task, -2 - member) or (-1 - cursor, member)
        self.subscribed = Stack()  # the key of each entry, in order
        self.tickets: Int = 0
        self.completed: Int = -1  # the ticket count when every variable was last found bound
        self.completed_size: Int = 0
        self.candidates: Long = 0  # how often that has been so
        self.marks = Stack()  # for each level, the sizes to go back to
        self.prompt, self.patient = Queue(), Queue()
        self.woken, self.keys = Stack(), Stack()
        self.sleepers = Stack()  # a task whose watch is asleep, and the level from which it is
        self.suggestions = Stack()  # a literal, and the level at which it was suggested
        self.sorter = Sorter()

    def start(self, goal: Any, inherited: Int, parent: Task | None) -> None:
        task = Task(goal, len(self.tasks), inherited, parent)
        self.tasks.append(task)
        self.enqueue(task)

    def mark_level(self) -> None:
        """Call before a task runs."""
        while self.marks.size < MARK * self.trail.level:
            self.marks.push(len(self.tasks))
            self.marks.push(len(self.cursors))
            self.marks.push(self.subscribed.size)
            self.marks.push(self.tickets)
            self.marks.push(self.evidence.links.size)

    def backjumped(self) -> None:
        self.evidence.scanned = min(self.evidence.scanned, self.trail.size)
        if self.trail.size < self.completed_size:
            self.completed = -1
        self.store.undo()
        offered: Stack = self.suggestions
        while offered.size and offered.items[offered.size - 1] > self.trail.level:
            offered.size -= 2
        task: Task
        while self.sleepers.size and self.sleepers.items[self.sleepers.size - 1] > self.trail.level:
            self.sleepers.size -= 2
            task = self.tasks[self.sleepers.items[self.sleepers.size]]
            task.watch._asleep = task.queued = False  # type: ignore[union-attr]
        at: Int = MARK * self.trail.level
        if at < self.marks.size:
            while len(self.tasks) > self.marks.items[at]:
                task = self.tasks.pop()
                task.index = -1
                task.drop_frame(self.evidence.access)
            while len(self.cursors) > self.marks.items[at + 1]:
                cursor: Cursor = self.cursors.pop()
                cursor.open = False
                cursor.task.cursors.pop()
            while self.subscribed.size > self.marks.items[at + 2]:
                self.subscribed.size -= 1
                self.waiters.rows[self.subscribed.items[self.subscribed.size]].size -= 2
            self.tickets = self.marks.items[at + 3]
            self.evidence.links.size = self.marks.items[at + 4]
            self.marks.size = at
        self.drop_wakeups(self.prompt)
        self.drop_wakeups(self.patient)

    def drop_wakeups(self, queue: Queue) -> None:
        """The level that is left was at a fixpoint, so every queued wake-up has been undone."""
        kept: Int = 0
        for i in range(queue.head, queue.entries.size):
            if queue.entries.items[i] < len(self.tasks):
                task: Task = self.tasks[queue.entries.items[i]]
                task.queued = task.due
                if task.due:
                    queue.entries.items[kept] = task.index
                    kept += 1
        queue.head, queue.entries.size = 0, kept

    def enqueue(self, task: Task) -> None:
        if not task.queued:
            task.queued = True
            if task.costly:
                self.patient.entries.push(task.index)
            else:
                self.prompt.entries.push(task.index)

    def next_task(self) -> Task | None:
        index: Int = self.prompt.take()
        if index < 0:
            index = self.patient.take()
        if index < 0:
            return None
        task: Task = self.tasks[index]
        task.queued = False
        return task

    def begin_wait(self, task: Task, wait: object) -> None:
        self.tickets += 1
        task.wait, task.ticket = wait, self.tickets

    def subscribe(self, key: Int, waiter: Int, tag: Int) -> None:
        if key >= self.waiters.size:
            self.waiters.grow(key + key // 2 + 16)
        append_pair(row_at(self.waiters.rows, key), waiter, tag)
        self.subscribed.push(key)

    def suspend(self, task: Task, condition: Condition) -> None:
        self.keys.size = 0
        condition.push_keys(self.keys)
        for i in range(self.keys.size):
            self.subscribe(self.keys.items[i], task.index, task.ticket)

    def show_missed(self, condition: Condition) -> None:
        """Once all is bound, a goal can tell that a literal that did not wake it is false."""
        self.keys.size = 0
        condition.push_keys(self.keys)
        for i in range(self.keys.size):
            key: Int = self.keys.items[i]
            if not key & 1 and self.trail.values[key >> 1] < 0:
                self.evidence.see(key >> 1 ^ 1)

    def is_over(self, task: Task) -> Flag:
        """Whether what a task waits for has come about."""
        if type(task.wait) is Cursor:
            cursor: Cursor = task.wait
            return cursor.taken < cursor.arrivals.size
        if task.wait is None or type(task.wait) is Watch:
            return False
        condition: Condition = task.wait
        return condition.holds(self.evidence, task.ticket <= self.completed)

    def open(self, task: Task, stream: Stream) -> Cursor:
        """Subscribe to a stream's members. Those that are due already arrive at once."""
        cursor = Cursor(task, stream, self.evidence.history)
        self.cursors.append(cursor)
        task.cursors.append(cursor)
        waiter: Int = -len(self.cursors)
        self.sorter.start(len(stream.members))
        for member in range(len(stream.members)):
            variable: Variable = stream.members[member]
            position: Int = 0
            if stream.kind == TRUE:
                self.subscribe(variable._key, waiter, member)
                position = variable._bound_at() if self.trail.values[variable._key >> 1] > 0 else -1
            elif stream.kind == BOUND:
                self.subscribe(variable._key, waiter, member)
                if type(variable) is Literal:
                    self.subscribe(variable._key ^ 2, waiter, member)
                position = variable._bound_at()
            else:
                lower: Flag = member < stream.watches_min
                self.watch_sides(variable, lower, member >= stream.watches_max, waiter, member)
            if position >= 0:
                self.sorter.add(position, member)
        cursor.arrivals.pad(self.sorter.size)
        self.sorter.sort_into(cursor.arrivals.items, 0)
        for i in range(cursor.arrivals.size):
            cursor.latest.items[cursor.arrivals.items[i]] = i
        return cursor

    def watch_sides(
        self, variable: Variable, lower: Flag, upper: Flag, waiter: Int, member: Int
    ) -> None:
        """A literal is 0 or 1. A finite variable has no sides, and any loss of a value counts."""
        if type(variable) is FiniteVar:
            self.subscribe(variable._key, waiter, member)
            for value in variable.values:
                self.subscribe(variable.ne(value)._key, waiter, member)
        else:
            is_literal: Flag = type(variable) is Literal
            if lower:
                self.subscribe(variable._key if is_literal else variable._key + 2, waiter, member)
            if upper:
                self.subscribe(
                    variable._key ^ 2 if is_literal else variable._key + 4, waiter, member
                )

    def suggest(self, literal: Int) -> None:
        self.suggestions.push(literal)
        self.suggestions.push(self.trail.level)

    def suggestion(self) -> Int:
        """Take the latest suggestion that is unbound, or give 0."""
        while self.suggestions.size:
            self.suggestions.size -= 2
            literal: Int = self.suggestions.items[self.suggestions.size]
            if self.trail.values[literal] == 0:
                return literal
        return 0

    def open_watch(self, task: Task, watch: Watch) -> None:
        """Subscribe to a watch's members, and give the task its first wake-up."""
        task.wait = task.watch = watch
        watch._asleep = False
        for member in range(len(watch._members)):
            view: View = watch._members[member]
            key: Int = view._variable._key
            if view.low == view.high:
                continue
            if member >= watch._rising and view._literal:
                self.subscribe(key ^ 2, task.index, -2 - member)
            elif member < watch._rising and not view._literal:
                key += 4 if view._side & 1 else 2
            self.subscribe(key, task.index, -2 - member)
        watch._note(-1)
        self.enqueue(task)

    def put_to_sleep(self, task: Task) -> None:
        """It counts as queued, so that nothing queues it."""
        task.queued = True
        if self.trail.level:
            self.sleepers.push(task.index)
            self.sleepers.push(self.trail.level)

    def scan(self) -> None:
        """Tell variables and streams of the new bindings, and queue the tasks that they wake."""
        store: Store = self.store
        while self.evidence.scanned < self.trail.size:
            literal: Int = self.trail.literals[self.evidence.scanned]
            self.evidence.scanned += 1
            if 2 * literal < self.waiters.size and self.waiters.rows[2 * literal].size:
                self.fire(2 * literal)
            side: Int = store.sides.items[literal] if literal < store.sides.size else 0
            if side > 0:
                if store.notice(literal):
                    key: Int = 6 * (side >> 1) - 3  # the integer's
                    if store.is_fixed(side >> 1):
                        self.fire(key)
                    self.fire(key + 2 + 2 * (side & 1))
            elif side == 0 and literal >> 1 < len(self.registry.owners):
                owner: Variable | None = self.registry.owners[literal >> 1]
                if owner is not None and owner._notice(literal):
                    self.fire(owner._key)
            if self.woken.size:
                self.queue_woken()

    def has_candidate(self) -> Flag:
        """Whether the goals have been told that every variable is bound, and that still holds."""
        return self.completed >= 0 and (
            self.completed_size == self.trail.size == self.trail.variables
        )

    def announce_complete(self) -> Flag:
        """Every variable is bound. True if that is news."""
        if self.has_candidate():
            return False
        self.candidates += 1
        self.completed, self.completed_size = self.tickets, self.trail.size
        self.fire(1)
        self.queue_woken()
        return True

    def fire(self, key: Int) -> None:
        if key >= self.waiters.size:
            return
        row: Row = row_at(self.waiters.rows, key)
        task: Task
        for i in range(0, row.size, 2):
            if row.items[i] >= 0:
                task = self.tasks[row.items[i]]
                if row.items[i + 1] < 0:
                    task.watch._note(-2 - row.items[i + 1])  # type: ignore[union-attr]
                    self.enqueue(task)
                    continue
                if task.ticket != row.items[i + 1] or task.queued or not self.is_over(task):
                    continue
            else:
                cursor: Cursor = self.cursors[-1 - row.items[i]]
                cursor.arrive(row.items[i + 1])
                task = cursor.task
                if task.wait is not cursor or task.queued:
                    continue
            self.woken.push(task.index)

    def queue_woken(self) -> None:
        task: Task
        if self.woken.size > 1:
            self.sorter.start(self.woken.size)
            for i in range(self.woken.size):
                task = self.tasks[self.woken.items[i]]
                self.sorter.add(task.ticket, task.index)
            self.sorter.sort_into(self.woken.items, 0)
        for i in range(self.woken.size):
            self.enqueue(self.tasks[self.woken.items[i]])
        self.woken.size = 0
