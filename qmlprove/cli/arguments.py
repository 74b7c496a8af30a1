"""The subcommands and their flags."""

from argparse import ArgumentParser, HelpFormatter, Namespace
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from qmlprove import __version__

EPILOG = """With no command, `qmlprove [FILE]` starts the REPL, after loading FILE.
Exit status: 0 all is well; 1 something is false, unproved or wrong;
2 bad usage or an unreadable file; 3 nothing is wrong, but something is undecided."""
# To find the width of the terminal, argparse would import three compression libraries.
FORMATTER = partial(HelpFormatter, width=79)


def parse(argv: Sequence[str]) -> Namespace:
    parser = ArgumentParser(
        prog="qmlprove",
        description="A proof assistant for QML, the pure functional quantum language.",
        epilog=EPILOG,
        allow_abbrev=False,
        formatter_class=FORMATTER,
    )
    parser.add_argument("--version", action="version", version=f"qmlprove {__version__}")
    subcommands = parser.add_subparsers(dest="command", metavar="COMMAND")

    def command(name: str, summary: str) -> ArgumentParser:
        # An abbreviated flag would stop working as soon as a later flag shared its start.
        sub = subcommands.add_parser(
            name, help=summary, description=summary, allow_abbrev=False, formatter_class=FORMATTER
        )
        sub.add_argument("--ascii", action="store_true", help="print ASCII only")
        return sub

    repl = command("repl", "prove interactively, or read commands from a pipe")
    repl.add_argument("file", nargs="?", type=Path, metavar="FILE")

    check = command("check", "check scripts and report every theorem")
    check.add_argument("files", nargs="+", metavar="FILE")
    check.add_argument("--json", action="store_true", help="report in JSON")

    check.add_argument(
        "--kernel", action="store_true", help="derive from the axioms whatever `nbe` decides"
    )

    handout = command("handout", "check a sheet's solutions, and write the students' copy")
    handout.add_argument("sheet", type=Path, metavar="SHEET")
    handout.add_argument("-o", "--output", type=Path, required=True, metavar="COPY")

    replay = command("replay", "check a script and show each derivation")
    replay.add_argument("file", type=Path, metavar="FILE")
    replay.add_argument(
        "--step", action="store_true", help="walk it forwards and back, and take over"
    )

    certify = command("certify", "write a script's proofs as steps of the axioms, in JSON")
    certify.add_argument("file", type=Path, metavar="FILE")
    certify.add_argument("-o", "--output", type=Path, required=True, metavar="CERT")

    verify = command("verify", "check a certificate with the kernel alone")
    verify.add_argument("certificate", type=Path, metavar="CERT")

    export = command("export", "typeset a script as HTML, LaTeX or Markdown")
    export.add_argument("file", type=Path, metavar="FILE")
    export.add_argument(
        "-o", "--output", type=Path, required=True, metavar="OUT", help="a .html, .tex or .md file"
    )
    export.add_argument("--fragment", action="store_true", help="write LaTeX for \\input")

    grade = command("grade", "mark submissions of a sheet: files, folders or zips")
    grade.add_argument("sheet", type=Path, metavar="SHEET")
    grade.add_argument("submissions", nargs="+", metavar="SUBMISSION")
    grade.add_argument("--json", action="store_true", help="report in JSON")
    grade.add_argument("--csv", type=Path, metavar="FILE", help="write a gradebook")
    grade.add_argument(
        "--html", type=Path, metavar="DIR", help="write a page for each student and for the class"
    )

    gradescope = command("gradescope", "build a sheet's autograder for Gradescope")
    gradescope.add_argument("sheet", type=Path, metavar="SHEET")
    gradescope.add_argument("-o", "--output", type=Path, required=True, metavar="ZIP")

    equiv = command("equiv", "compare two OpenQASM circuits exactly")
    equiv.add_argument("first", type=Path, metavar="A")
    equiv.add_argument("second", type=Path, metavar="B")
    equiv.add_argument("--up-to-phase", action="store_true", help="accept a global phase")
    equiv.add_argument("--budget", type=int, metavar="N", help="the work that the oracle may do")
    equiv.add_argument(
        "--exact-decimals", action="store_true", help="never read a decimal as a multiple of pi"
    )

    lsp = command("lsp", "serve an editor by the Language Server Protocol")
    lsp.add_argument(
        "--stdio", action="store_true", help="use standard input and output, as it always does"
    )

    words = [word for word in argv if word != "--ascii"]
    if not words or words[0] not in {*subcommands.choices, "-h", "--help", "--version"}:
        if len(words) > 1:
            parser.error(
                f"`{words[0]}` is not a command; choose from {', '.join(subcommands.choices)}"
            )
        words.insert(0, "repl")
    return parser.parse_args(words + ["--ascii"] * ("--ascii" in argv))
