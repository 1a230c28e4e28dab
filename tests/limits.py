"""Shorthand for tests of limits."""

from hrvworkbench.model.errors import Unavailable


def turns(holds, no, yes):
    """Whether something is false at one value and true at its neighbour."""
    return not holds(no) and bool(holds(yes))


def refusal(function, *arguments):
    """Why the function is unavailable, or "" if it is not."""
    try:
        function(*arguments)
    except Unavailable as reason:
        return str(reason)
    return ""
