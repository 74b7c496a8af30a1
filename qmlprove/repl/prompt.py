"""The prompt: the goal above it, the focus's type below it, and the keys."""

from collections.abc import Callable
from typing import Any

from prompt_toolkit import PromptSession
from prompt_toolkit.filters import Condition
from prompt_toolkit.history import History
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.lexers import PygmentsLexer
from prompt_toolkit.output import ColorDepth
from prompt_toolkit.styles import Style
from prompt_toolkit.styles.pygments import pygments_token_to_classname

from qmlprove.repl.completion import Completions
from qmlprove.repl.shell import Shell
from qmlprove.script.pygments_lexer import QmlProofLexer
from qmlprove.session.record import route
from qmlprove.syntax.diagnostics import Block
from qmlprove.syntax.highlight import LOOKS
from qmlprove.syntax.print.listing import context_text
from qmlprove.syntax.source import TYPED, Source
from qmlprove.tactics.goal import Goal
from qmlprove.terminal.console import COLOURS, printable

PROMPT_COLOURS = {"3": "italic", "34": "ansiblue", "35": "ansimagenta", "36": "ansicyan"}
STYLE = Style.from_dict(
    {
        **{
            pygments_token_to_classname(look.token): PROMPT_COLOURS[COLOURS[look.colour]]
            for look in LOOKS.values()
            if look.colour
        },
        "completion-menu": "bg:default fg:default reverse",
        "completion-menu.completion.current": "bg:default fg:default noreverse bold",
        "completion-menu.meta.completion": "bg:default fg:default",
        "completion-menu.meta.completion.current": "bg:default fg:default noreverse",
    }
)
MENU_ROWS = 6


def neighbour(goal: Goal, key: str) -> Goal:
    """Where an arrow key takes the focus; at an edge it stays."""
    if key == "up":
        return goal if goal.side is None else goal.up()
    if key == "down" or goal.side is None:
        return (goal.children() or [goal])[-1 if key == "right" else 0]
    siblings = goal.up().children()
    index = [(s.side, s.path) for s in siblings].index((goal.side, goal.path))
    return siblings[max(0, min(index + (1 if key == "right" else -1), len(siblings) - 1))]


def clipped(lines: list[str], centre: int, rows: int) -> list[str]:
    """At most so many of the lines, around one of them."""
    if len(lines) <= rows:
        return lines
    start = max(0, min(centre - rows // 3, len(lines) - rows + 1))
    left_out = len(lines) - rows + 1
    return [*lines[start : start + rows - 1], f"    ... {left_out} more lines; `show` prints all"]


class Prompt:
    """`walking` gives the toolbar while a replay is walked; `options` go to prompt_toolkit."""

    def __init__(self, shell: Shell, history: History, **options: Any) -> None:
        self.shell = shell
        self.walking: Callable[[], str] = lambda: ""
        self.goal_rows = 0
        self.input: PromptSession[str] = PromptSession(
            lambda: "proof> " if shell.session.state.proof else "qml> ",
            lexer=PygmentsLexer(QmlProofLexer),
            completer=Completions(lambda: shell.session.state),
            complete_while_typing=False,
            history=history,
            key_bindings=self._keys(),
            bottom_toolbar=self._toolbar,
            multiline=True,
            prompt_continuation=lambda width, *_: "...".rjust(width - 1) + " ",
            reserve_space_for_menu=MENU_ROWS,
            style=STYLE,
            include_default_pygments_style=False,
            color_depth=ColorDepth.ANSI_COLORS_ONLY
            if shell.console.colour
            else ColorDepth.MONOCHROME,
            **options,
        )

    def read(self) -> str:
        """The goal is drawn above the prompt, so that typing never has to draw it again."""
        self._draw_goal(over=0)
        return self.input.prompt()

    @property
    def goal(self) -> Goal | None:
        proof = self.shell.session.state.proof
        return proof.goal if proof and not proof.closing else None

    def _draw_goal(self, over: int) -> None:
        """Draw the goal in the place of so many rows above the cursor."""
        output = self.input.output
        rows = max(output.get_size().rows - MENU_ROWS - 4, 5)
        lines = [line for block in self.shell.goal_blocks() for line in self._lines(block, rows)]
        output.cursor_up(over)
        output.erase_down()
        # A line that wrapped would spoil the count of rows.
        output.disable_autowrap()
        output.write_raw("".join(f"{line}\r\n" for line in lines))
        output.enable_autowrap()
        output.flush()
        self.goal_rows = len(lines)

    def _lines(self, block: Block, rows: int) -> list[str]:
        console = self.shell.console
        if block.kind != "code":
            return [console.paint(block.text, "success")]
        mark = block.marks.get("focus") or next(iter(block.marks.values()), None)
        centre = block.text.count("\n", 0, mark.start) if mark else 0
        return clipped(console.encodable(console.code(block)).split("\n"), centre, rows)

    def _toolbar(self) -> str:
        goal, console = self.goal, self.shell.console
        if walk := self.walking():
            return console.encodable(printable(walk))
        if goal is None:
            return " help | tutorial | Tab completes | Ctrl-D quits"
        style, focus = console.style, [site.place.focus for site in goal.focus()]
        used = {
            x: type_ for x, type_ in goal.variables().items() if any(x in t.free for t in focus)
        }
        parts = [f"{'equation' if goal.side is None else 'focus'} : {style.type(focus[0].type)}"]
        parts += [context_text(used, style) or "no variables", "Alt-arrows move | rules | hint"]
        return console.encodable(" " + " | ".join(parts))[: style.width]

    def _keys(self) -> KeyBindings:
        keys = KeyBindings()

        @keys.add("enter")
        def accept_or_continue(event: KeyPressEvent) -> None:
            buffer = event.current_buffer
            if buffer.complete_state and buffer.complete_state.current_completion:
                buffer.complete_state = None
            elif buffer.document.lines[-1].strip() and self.shell.is_unfinished(buffer.text):
                buffer.cursor_position = len(buffer.text)
                buffer.newline(copy_margin=False)
            else:
                buffer.validate_and_handle()

        @keys.add("escape", "enter")
        def new_line(event: KeyPressEvent) -> None:
            event.current_buffer.newline(copy_margin=False)

        def move(key: str) -> Callable[[KeyPressEvent], None]:
            def handle(event: KeyPressEvent) -> None:
                self._move_focus(key)
                event.app.renderer.erase(leave_alternate_screen=False)
                self._draw_goal(over=self.goal_rows)
                event.app.renderer.request_absolute_cursor_position()

            return handle

        def walk(command: str) -> Callable[[KeyPressEvent], None]:
            return lambda event: event.app.exit(result=command)

        for key in ("up", "down", "left", "right"):
            keys.add("escape", key, filter=Condition(lambda: self.goal is not None))(move(key))
        # Terminal on macOS sends these for Option-Left and Right. In text they move by a word.
        is_empty = Condition(lambda: self.goal is not None and not self.input.default_buffer.text)
        for letter, key in ("b", "left"), ("f", "right"):
            keys.add("escape", letter, filter=is_empty)(move(key))
        idle = Condition(lambda: bool(self.walking()) and not self.input.default_buffer.text)
        keys.add("right", filter=idle)(walk("redo"))
        keys.add("left", filter=idle)(walk("undo"))
        return keys

    def _move_focus(self, key: str) -> None:
        if goal := self.goal:
            list(
                self.shell.session.submit(
                    Source("\n".join(route(goal, neighbour(goal, key))), TYPED)
                )
            )
