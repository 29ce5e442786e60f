"""What a club's copy of a layout template must keep of the shipped one, since its lack would raise no error."""

import re
from collections.abc import Sequence
from pathlib import Path

from jinja2 import Environment, nodes

from robot.system.resources import TEMPLATES

_FORM_FIELD = re.compile(r"""<(?:input|select|textarea|button)\b[^>]*\sname=["']?(\w+)""")


def lacking_parts(jinja: Environment, overrides: Path, name: str) -> list[str]:
    """Lists the shipped template's buttons, form fields, macros and blocks that the club's copy does not have."""
    shipped, own = _trees(jinja, [TEMPLATES], name), _trees(jinja, [overrides, TEMPLATES], name)
    # A copy may draw its buttons in any way, so it need only use the values that they are made from.
    buttons = {each for tree in shipped for each in _buttons(tree)} - {each for tree in own for each in _used(tree)}
    return sorted(buttons | (_fields(shipped) - _fields(own)) | (_lent_parts(shipped[0]) - _declared(own[0])))


def _trees(jinja: Environment, folders: Sequence[Path], name: str, above: tuple[str, ...] = ()) -> list[nodes.Template]:
    """Parses a template and all that it includes. Of an included one both copies count, as it is judged by itself."""
    paths = [folder / name for folder in folders if name not in above and (folder / name).is_file()]
    trees = [jinja.parse(path.read_text("utf-8-sig"), name, str(path)) for path in (paths if above else paths[:1])]
    included = [each.template for tree in trees for each in tree.find_all(nodes.Include)]
    names = [each.value for each in included if isinstance(each, nodes.Const)]
    return trees + [tree for each in names for tree in _trees(jinja, folders, each, (*above, name))]


def _drawn(tree: nodes.Template) -> set[str]:
    """Names what is handed to a macro that draws buttons."""
    calls = [each for each in tree.find_all(nodes.Call) if "button" in getattr(each.node, "attr", "") and each.args]
    return {getattr(each.args[0], "name", "") or getattr(each.args[0], "attr", "") for each in calls}


def _used(tree: nodes.Template) -> set[str]:
    return {each.name for each in tree.find_all(nodes.Name) if each.ctx == "load"} | _drawn(tree)


def _buttons(tree: nodes.Template) -> set[str]:
    """Names the values that buttons are made from, but for those of a loop or a macro, which a copy may rename."""
    names = list(tree.find_all(nodes.Name))
    targets = (each for loop in tree.find_all(nodes.For) for each in (loop.target, *loop.target.find_all(nodes.Name)))
    local = {getattr(each, "name", "") for each in (*targets, *tree.find_all(nodes.Macro))}
    values = {each.name for each in names} - local - {each.name for each in names if each.ctx == "param"}
    return (values & _drawn(tree)) | {name for name in values if "button" in name}


def _fields(trees: Sequence[nodes.Template]) -> set[str]:
    markup = "".join(each.data for tree in trees for each in tree.find_all(nodes.TemplateData))
    return {f'name="{field}"' for field in _FORM_FIELD.findall(markup)}


def _lent_parts(tree: nodes.Template) -> set[str]:
    """Names the blocks of a frame, or the macros of a file that has nothing else. Other templates need those."""
    output = [each for part in tree.body if isinstance(part, nodes.Output) for each in part.nodes]
    is_frame = tree.find(nodes.Block) and not tree.find(nodes.Extends)
    is_library = all(isinstance(each, nodes.TemplateData) and not each.data.strip() for each in output)
    return _declared(tree) if is_frame or (is_library and not tree.find(nodes.Extends)) else set()


def _declared(tree: nodes.Template) -> set[str]:
    blocks = {f"block {each.name}" for each in tree.find_all(nodes.Block)}
    return blocks | {f"macro {each.name}" for each in tree.find_all(nodes.Macro)}
