"""Statements that name an expression or define a function, as in `T := ...`, `_1 = ...` and "where f(u) = u^2".

Each is put in wherever its name stands, as one shared node. What no other statement uses is the result.
"""

import re
from collections.abc import Sequence
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ..tree import Add, Ambiguity, Apply, Diff, Name, Node, Subs, replace_all, walk
from .context import Context
from .derivatives import derivative_at
from .operands import Items, Operand, entries, equated

_VARIABLES = frozenset("uvwxyzt")
_LABEL = re.compile(r"(?i:eqn?s?|equations?|[op]des?|sys(?:tem)?)_?[0-9]*").fullmatch
_JET = re.compile(r"(.+?)_[0-9]?[xyzt]+").fullmatch


class Statement(NamedTuple):
    left: Operand
    right: Operand | None = None
    # Whether it was written with := or the like.
    defines: bool = False


def resolved(statements: Sequence[Statement], context: Context, *, single: bool = False) -> list[Node]:
    """For a `single` expression, the last of several statements may give it a name."""
    if single and len(statements) > 1 and isinstance((last := statements[-1]).left, Name):
        statements = [*statements[:-1], last._replace(defines=last.defines or last.left.name not in _VARIABLES)]
    definitions = _definitions(statements, context) if len(statements) > 1 or statements[0].right is not None else {}
    if not definitions:
        return [node for statement in statements for node in _nodes(statement, context)]
    named = {id(statement): name for name, statement in definitions.items()}
    values = [entries(s.right) if id(s) in named and s.right is not None else _nodes(s, context) for s in statements]
    meanings = {named[id(s)]: nodes for s, nodes in zip(statements, values, strict=True) if id(s) in named}
    uses = {name: _used(nodes, definitions) for name, nodes in meanings.items()}
    try:
        order = list(TopologicalSorter(uses).static_order())
    except CycleError as cycle:
        name = cycle.args[1][0]
        raise Ambiguity(f"{name} is defined by itself", getattr(definitions[name].left, "position", 0)) from None
    used = set[str]().union(*(_used(nodes, definitions) for nodes in values))
    for name in order:
        if len(meanings[name]) == 1 and (alias := _meaning(meanings[name][0], definitions, meanings)) is not None:
            meanings[name][0] = alias
    results = [
        node for s, nodes in zip(statements, values, strict=True) if named.get(id(s)) not in used for node in nodes
    ]
    replace_all(results, lambda node: new if (new := _meaning(node, definitions, meanings)) is not None else node)
    return results


def _nodes(statement: Statement, context: Context) -> list[Node]:
    if statement.right is None:
        return entries(statement.left)
    if isinstance(statement.left, Name):
        context.left_sides.append(statement.left.name)
    return entries(equated(statement.left, statement.right))


def _used(nodes: list[Node], names: dict[str, Statement]) -> set[str]:
    return {node.name for node in walk(Add(nodes)) if isinstance(node, Name | Apply) and node.name in names}


def _definitions(statements: Sequence[Statement], context: Context) -> dict[str, Statement]:
    candidates = [s for s in statements if s.right is not None and isinstance(s.left, Name | Apply)]
    if not any(s.defines or not _JET(getattr(s.left, "name", "")) for s in candidates):
        return {}
    heading = set(map(id, candidates))
    sides = [side for s in statements for side in ((s.right,) if id(s) in heading else (s.left, s.right))]
    nodes = list(walk(Add([node for side in sides if side is not None for node in entries(side)])))
    used = {node.name for node in nodes if isinstance(node, Name | Apply)}
    heads = [s.left for s in candidates if isinstance(s.left, Name | Apply)]
    moving = {jet[1] for name in used.union(head.name for head in heads) if (jet := _JET(name))}
    differentiated = {node.body.name for node in nodes if isinstance(node, Diff) and isinstance(node.body, Name)}
    found: dict[str, Statement] = {}
    for statement, head in zip(candidates, heads, strict=True):
        name = head.name
        if name in context.declared or name in moving or _JET(name):
            continue
        is_plain = name in used and name not in _VARIABLES and name not in differentiated
        if isinstance(head, Apply):
            is_plain = name in used and name not in _VARIABLES and _defines_function(head, statement)
        is_label = isinstance(head, Name) and (_LABEL(name) or isinstance(statement.right, Items))
        is_definition = is_plain or is_label or (statement.defines and isinstance(head, Name))
        if is_definition and found.setdefault(name, statement) is not statement:
            raise Ambiguity(f"{name} is defined twice", head.position)
    own = {
        name
        for name, s in found.items()
        if not s.defines and s.right is not None and _used(entries(s.right), {name: s})
    }
    return {name: statement for name, statement in found.items() if name not in own}


def _defines_function(head: Apply, statement: Statement) -> bool:
    """f(u) = u^2 does; y(t) = x'(t) and a(n) = b(n) are equations."""
    assert statement.right is not None
    if head.orders or head.indices or not all(isinstance(argument, Name) for argument in head.arguments):
        return False
    parameters = {getattr(argument, "name", "") for argument in head.arguments}
    inside = list(walk(Add(entries(statement.right))))
    names = {node.name for node in inside if isinstance(node, Name)} - parameters
    is_formula = not any(isinstance(node, Apply | Diff) for node in inside)
    return is_formula and not any(name in "uvw" or _JET(name) for name in names)


def _meaning(node: Node, definitions: dict[str, Statement], meanings: dict[str, list[Node]]) -> Node | None:
    if not isinstance(node, Name | Apply) or node.name not in definitions:
        return None
    head, (value, *others) = definitions[node.name].left, meanings[node.name]
    if others:
        raise Ambiguity(f"{node.name} is a list, which cannot stand in an expression", node.position)
    if isinstance(node, Name):
        return value
    if not isinstance(head, Apply) or len(head.arguments) != len(node.arguments):
        cause = f"{node.name} is defined with other arguments; write {node.name}*(...) for a product"
        raise Ambiguity(cause, node.position)
    parameters = [getattr(argument, "name", "") for argument in head.arguments]
    if any(node.orders):
        return derivative_at(value, parameters, node.orders, node.arguments, node.position)
    is_same = parameters == [
        getattr(argument, "name", "") if isinstance(argument, Name) else "" for argument in node.arguments
    ]
    return value if is_same else Subs(value, parameters, list(node.arguments))
