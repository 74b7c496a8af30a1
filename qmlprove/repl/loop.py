"""The REPL at a terminal. Nothing that a command does can end it, or lose its state."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

from prompt_toolkit.history import FileHistory, History, InMemoryHistory

from qmlprove import __version__
from qmlprove.errors import as_bug
from qmlprove.repl.prompt import Prompt
from qmlprove.repl.recovery import Recovery
from qmlprove.repl.shell import Shell
from qmlprove.repl.stepping import Walk
from qmlprove.session.journal import state_folder
from qmlprove.syntax.source import TYPED, Source
from qmlprove.terminal.progress import showing_progress


class ForgivingHistory(FileHistory):
    """Ignores a failure to write the history file."""

    def store_string(self, string: str) -> None:
        with suppress(OSError):
            super().store_string(string)


def interact(shell: Shell, first: Source | None, *, stepwise: bool = False) -> None:
    console = shell.console
    console.say(f"qmlprove {__version__}. New here? Type `tutorial`. For the commands, `help`.")
    recovery = Recovery(shell)
    recovery.offer()
    history: History = (
        ForgivingHistory(state_folder() / "history") if recovery.journal else InMemoryHistory()
    )
    prompt, submit = Prompt(shell, history), shell.submit
    if first and stepwise:
        walk = Walk(shell)
        prompt.walking, submit = walk.toolbar, walk.submit
        _guarded(shell, partial(walk.start, first))
    elif first:
        _guarded(shell, partial(shell.load, first))
    while not shell.finished:
        try:
            text = prompt.read()
        except KeyboardInterrupt:
            continue
        except EOFError:
            break
        _guarded(shell, partial(submit, Source(text, TYPED)))
    recovery.close()


def _guarded(shell: Shell, action: Callable[[], None]) -> None:
    try:
        with showing_progress(shell.console):
            action()
    except KeyboardInterrupt:
        shell.console.say("\nstopped; everything is as it was before that command")
    except MemoryError:
        shell.console.say("undecided: the machine ran out of memory; nothing is lost", "warning")
    except OSError:
        raise
    except Exception as error:
        shell.console.say(f"{as_bug(error)} The command is refused; nothing is lost.", "error")
