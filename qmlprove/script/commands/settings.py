"""`set`."""

from qmlprove.errors import Problem
from qmlprove.script.command import Role, Verb
from qmlprove.script.context import CommandContext
from qmlprove.script.settings import DESCRIPTIONS, WORDS
from qmlprove.syntax.parse.arguments import Set
from qmlprove.syntax.parse.grammar import Grammar
from qmlprove.syntax.spelling import did_you_mean

SWITCH = {"on": True, "off": False}
SUMMARY = "changes a setting: " + "; ".join(f"`{n}` {does}" for n, does in DESCRIPTIONS.items())


@Verb(
    "set normalise on",
    Role.DECLARATION,
    Grammar.set_,
    offers="options",
    by_name=True,
    summary=SUMMARY,
)
def set_(context: CommandContext) -> None:
    (option, option_span), (text, span) = context.argument(Set)
    settings, name = context.state.settings, option.replace("normalize", "normalise")
    if name not in DESCRIPTIONS:
        fix = did_you_mean(name, DESCRIPTIONS) or f"the settings are {', '.join(DESCRIPTIONS)}"
        raise Problem(f"there is no setting `{option}`", fix=fix, span=option_span)
    value: object
    if words := WORDS.get(name):
        if text not in words:
            *others, last = (f"`{word}`" for word in words)
            raise Problem(f"this setting is {', '.join(others)} or {last}", span=span)
        value = SWITCH.get(text, text)
    elif text.isdigit() and len(text) <= 18 and int(text):
        value = int(text)
    else:
        raise Problem(f"a {name} is a whole number above 0", span=span)
    context.state = context.state.with_settings(settings.changed({name: value}))
