"""Every limit on size and work. They count work, not time, so verdicts are reproducible.

A name says what is counted, and in what. docs/limits.md says what happens past each limit.
"""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from qmlprove.errors import LimitReached, Problem


class Budget:
    """An allowance of work, which raises `LimitReached` when it is overspent."""

    __slots__ = ("allowance", "name", "spent")

    def __init__(self, name: str, allowance: int) -> None:
        self.name = name
        self.allowance = allowance
        self.spent = 0

    def spend(self, work: int = 1) -> None:
        self.spent += work
        if self.spent > self.allowance:
            raise exceeded(self.name, self.allowance)


def exceeded(name: str, limit: int) -> LimitReached:
    return LimitReached(f"the limit on {name} ({limit:,}) was reached")


_nodes: ContextVar[Budget | None] = ContextVar("nodes", default=None)


@contextmanager
def counting_nodes(budget: Budget) -> Iterator[None]:
    """Charge `budget` for every node: one step of a tactic can copy a term of any size.

    Once it is overspent that is the outcome, even if a search inside gave up quietly.
    """
    token = _nodes.set(budget)
    try:
        yield
    except Problem:
        budget.spend(0)
        raise
    finally:
        _nodes.reset(token)
    budget.spend(0)


def node_budget(oracle_work: int) -> Budget:
    """It grows with what `set budget` allows the oracle."""
    name = "the nodes built for one command, which `set budget N` raises"
    return Budget(name, max(TACTIC_NODES * oracle_work // ORACLE_WORK, TACTIC_NODES))


def count_node(size: int = 0, depth: int = 0, variables: int = 0) -> None:
    """One node of a term is built, or is tried as the place for a rule."""
    if size > TERM_SIZE:
        raise exceeded("the size of a term", TERM_SIZE)
    if depth > TERM_DEPTH:
        raise exceeded("the depth of a term", TERM_DEPTH)
    if budget := _nodes.get():
        budget.spend(1 + variables // 128)


@contextmanager
def deep_recursion() -> Iterator[None]:
    """Make room to recurse over the deepest term allowed. Python frames live on the heap."""
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(max(before, 12 * TERM_DEPTH))
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def collect_garbage_rarely() -> None:
    """For a process of our own. Terms form no cycles, so to search them for any is wasted time."""
    gc.set_threshold(50_000, 20, 100)


# Text
FILE_BYTES = 8_000_000  # in a script or a circuit
SCRIPT_TOKENS = 1_000_000  # words, signs and lines in a script
SCRIPT_MISTAKES = 1_000  # commands in a script that do not parse
NESTING = 30_000  # constructs inside one another, as written
AMPLITUDE_TEXT_NESTING = 200  # the same in an amplitude or an angle
NUMBER_DIGITS = 4_000  # in a number, as written
IMPORT_DEPTH = 50  # files that import one another

# Terms and types
TYPE_WIDTH = 4_096  # factors of a type
TERM_SIZE = 2_000_000  # nodes of a term
TERM_DEPTH = 100_000  # levels of a term; a sum has one for each summand
HIGHLIGHT_DEPTH = 2_000  # of a subterm that is highlighted

# Amplitudes
NUMBER_BITS = 10_000  # in a numerator or a denominator
ORDER_BITS = 1_024  # in the order of a root of unity
ROOT_DEGREE = 64  # the n of an nth root
AMPLITUDE_TERMS = 2_048  # summands of one amplitude
AMPLITUDE_FACTORS = 256  # different symbols and roots in one summand
AMPLITUDE_SIZE = 20_000  # summands and factors, with those inside roots and exponents
AMPLITUDE_NESTING = 24  # roots, quotients and exponentials inside one another
AMPLITUDE_DEGREE = 10_000  # the power of one symbol, or of π
PRODUCT_WORK = 20_000  # products of summands in one multiplication
ZERO_TEST_WORK = 50_000  # products of summands in one comparison
PRECISION_BITS = 4_096  # of the intervals that tell two numbers apart

# The oracle, whose unit of work is about one multiplication
ORACLE_WORK = 3_000_000  # for one question, until `set budget` changes it
GLANCE_WORK = 30_000  # for the unasked check of a statement, step or definition
GLANCE_HEIGHT = 100  # levels of calls below a definition that is checked unasked
MATRIX_QUBITS = 10  # inputs of a matrix
PLAIN_WORK = 4_000  # for trying every input of a small term first
PLAIN_QUBITS = 6  # up to which trying every input keeps a full share of the work
LISTING_WORK = 15_000  # for writing out the outputs at a counterexample
GATE_MATRIX_WORK = 1_000  # for each column of the matrix of a small gate
SYNTHESIS_QUBITS = 4  # of a gate that is given as a table
TURN_WORK = 500  # that one method does before the next is considered
HEAD_START = 20  # work for each gate, that the most promising method does alone
SAMPLED_INPUTS = 48  # random inputs on which a sum over paths is tried
PATH_SUM_TERMS = 200_000  # in one operation on a sum over paths
SPARSE_ENTRIES = 1_048_576  # of a simulated state
SMALL_PRODUCT = 8  # the sizes of two amplitudes, multiplied, that cost one unit
NEW_ANGLE_COST = 40  # of each different angle in a circuit

# Tactics
TACTIC_STEPS = 400_000  # in one tactic
TACTIC_NODES = 400_000  # built or tried by one tactic or `nf`, until `set budget` raises it
ADVICE_NODES = 50_000  # the same for one plan of `hint`, or one search for advice
WITNESS_NODES = 20_000  # the same for the kernel's unasked check of a `witness`
PLANNING_WORK = 400_000  # for one plan of `hint`
CALC_REWRITES = 20_000  # tried for one link of a `calc`
CALC_NODES = 120_000  # built in the search for one link
UNFOLDED_CALLS = 12_000  # by one `unfold`; a call on a term that is no value counts as three
READABLE_SIZE = 600  # nodes up to which `derive` shows one kind of rule at a time
CASE_QUBITS = 12  # of a variable that is split
CASE_SPLIT_SIZE = 200_000  # nodes of a goal after `cases`

# Certificates
CERTIFICATE_BYTES = 256_000_000  # in the file
CERTIFICATE_STEPS = 1_000_000  # in one theorem
CERTIFICATE_DEPTH = 10_000  # of a statement or a definition, which has to be printed
CERTIFICATE_VARIABLES = 256  # free in one term
CERTIFICATE_NODES = 100_000  # of a term written out, and one more for each character of the file
CERTIFICATE_WORK = 16  # times as many nodes may be copied and compared in all
DECODING_WORK = 100_000  # nodes and products in one amplitude

# Exercises: the prices come out of an allowance that `set budget` sets
ORACLE_COST = 2  # of a unit of the oracle's work
COMMAND_COST = 600  # of a command
NODE_COST = 40  # of a node of the goal, or a character of the command
TACTIC_STEP_COST = 100  # of a step inside a tactic
REFUSAL_COST = 100_000  # of a refused command
POINTS_DIGITS = 9  # in the number after `points`

# Submissions. Time and memory are a backstop behind the budgets of work, and never give a verdict
MARKED_CHARACTERS = 500_000  # in one submission
MALFORMED_COMMANDS = 30  # in one proof of a submission
REMARKS = 50  # on one submission
SUBMISSION_SECONDS = 60  # for marking one submission
SUBMISSION_MEMORY = 500_000_000  # bytes for the same; a Gradescope container has 768 MB
FOLDER_DEPTH = 20  # folders inside one another
CLASS_ZIP_FILES = 50_000  # in the zip of a class
CLASS_ZIP_UNPACKED_BYTES = 4_000_000_000  # in the same
STUDENT_ZIP_FILES = 50  # in the zip of one student
STUDENT_ZIP_BYTES = 16_000_000  # in the same

# OpenQASM circuits
CIRCUIT_QUBITS = 1_024  # in all registers
CIRCUIT_TOKENS = 1_500_000  # in one file
CIRCUIT_OPERATIONS = 95_000  # in one file, once broadcasts and powers are written out
CIRCUIT_GATES = 10_000_000  # once every gate that the file defines is written out too
CIRCUIT_SIZE = 2_000_000  # nodes in all the definitions that one file becomes
GATE_NESTING = 200  # gates defined in terms of one another
GATE_MODIFIERS = 256  # on one gate, with ctrl(n) counted as n

# Exported pages
OPENED_STEPS = 40  # the axioms shown for one step of a proof
OPENED_NODES = 2_000  # in the terms of those axioms
PAGE_OPENED_NODES = 60_000  # in all such terms on one page
DRAWN_SIDE = 16  # the rows or columns of a matrix that is drawn
DRAWN_STATE = 64  # the amplitudes of a state that is drawn
