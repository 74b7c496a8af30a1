"""Keeps a session's journal, and offers back the work of sessions that were killed."""

from time import localtime, strftime

from qmlprove.errors import Problem
from qmlprove.repl.shell import Shell
from qmlprove.script.commands.session import recover
from qmlprove.script.context import CommandContext
from qmlprove.session import journal
from qmlprove.session.session import Event
from qmlprove.syntax.source import Source


class Recovery:
    def __init__(self, shell: Shell) -> None:
        self.shell = shell
        self.journal: journal.Journal | None = None
        try:
            self.journal = journal.Journal(journal.state_folder())
        except OSError as error:
            self._warn(error)
        shell.own.on_accept = self._write
        shell.own.commands[recover.word] = self._recover

    def _warn(self, error: OSError) -> None:
        self.shell.console.say(
            f"warning: {journal.state_folder()} cannot be written ({error.strerror}), so history "
            "and recovery are off; `save` your work as you go",
            "warning",
        )

    def _write(self, source: Source, event: Event) -> None:
        try:
            if self.journal:
                self.journal.write(source, event)
        except OSError as error:
            self.journal = None
            self._warn(error)

    def offer(self) -> None:
        orphans = self.journal.orphans() if self.journal else []
        if orphans:
            when = strftime("%Y-%m-%d %H:%M", localtime(orphans[0].stat().st_mtime))
            self.shell.console.say(
                f"A session was cut short at {when}. Type `recover` to get its work back, "
                "or `recover discard` to drop it.",
                "bold",
            )

    def _recover(self, context: CommandContext) -> None:
        files, session = self.journal.recoverable() if self.journal else [], self.shell.own
        if not files:
            raise Problem("there is no unsaved work to recover")
        if context.argument(str) == "discard":
            context.say("discarded")
        elif context.argument(str):
            raise Problem("this is `recover`, or `recover discard`")
        else:
            session.require_no_proof()
            count = 0
            for source, event in list(journal.entries(files[0])):
                if event == "saved":
                    session.mark_saved(source)
                else:
                    run = session.load if event == "loaded" else session.submit
                    count += len(list(run(source)))
            context.say(f"recovered {count} commands; `show` prints where you were")
        # The work is in this session's journal now, unless the disk was too full for it.
        if self.journal:
            journal.discard(files[0])

    def close(self) -> None:
        if self.journal:
            self.journal.close(unsaved=self.shell.own.unsaved)
            if self.shell.own.unsaved:
                self.shell.console.say(
                    "Some work was not saved; next time, `recover` brings it back."
                )
