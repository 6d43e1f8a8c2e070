"""The variables of code that is being followed: which one a name stands for, its type, and the value that it holds."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from carev_sat.circuits.words.program import Word
from carev_sat.notation.code import syntax
from carev_sat.notation.code.languages.python import Python
from carev_sat.notation.code.languages.wrapping import Language, Type, Typed, Value

MAX_WORDS = 64


@dataclass(eq=False)
class Variable:
    """One word. Each word of an array or a structure is a variable of its own, with a name such as `state.s[0]`."""

    name: str
    type: Type | None
    # Whether it outlives the call, as a static variable does, or what a pointer points to.
    is_lasting: bool
    declaration: syntax.Declaration | None
    value: Value | None = None
    # The input that stands for its value from before the code ran, once that value has been read.
    start: Word | None = None
    # Whether anything but its declaration has set it.
    is_assigned: bool = False
    # Whether it was set, and has not been read since.
    is_unread: bool = False


class Scope:
    """The names of one call of a function or, with no function, those outside all functions."""

    def __init__(self, function: syntax.Function | None = None) -> None:
        self.function = function
        self.declarations: dict[str, syntax.Declaration] = {}
        self.variables: dict[str, Variable] = {}
        # The arrays and structures that their declarations give values to.
        self.filled: set[str] = set()


class Memory:
    """All variables. Each is made at its first mention. `index_of` works out the number between square brackets."""

    def __init__(self, source: syntax.Source, language: Language, index_of: Callable[[syntax.Expression], int]) -> None:
        self._source = source
        self._language = language
        self._index_of = index_of
        self.outermost = Scope()
        # The scope of the current call is the last.
        self.scopes = [self.outermost]
        # In the order of their first mention.
        self.variables: list[Variable] = []

    def variable_at(self, place: syntax.Place, is_for_writing: bool = False) -> Variable:
        name, path = place.name, place.path
        scope = self.scopes[-1]
        # Java's `this.x` is the x that is declared outside the function.
        if name == "this" and path and isinstance(path[0], str):
            scope = self.outermost
            name, path = path[0], path[1:]
        is_known_here = name in scope.declarations or name in scope.variables
        becomes_local = is_for_writing and not path and self._setting_makes_it_local(name, scope)
        if not (is_known_here or becomes_local):
            scope = self.outermost
        full_name = name
        for part in path:
            if isinstance(part, str):
                full_name += f".{part}"
            else:
                full_name += f"[{self._index_of(part)}]"
        if full_name not in scope.variables:
            variable = self._new_variable(scope, syntax.Place(name, path), full_name)
            scope.variables[full_name] = variable
            self.variables.append(variable)
        return scope.variables[full_name]

    def read(self, variable: Variable) -> Value:
        """Return its value. One that has none yet becomes an input."""
        variable.is_unread = False
        if variable.value is None:
            self.make_an_input(variable)
        assert variable.value is not None
        return variable.value

    def make_an_input(self, variable: Variable) -> None:
        """Give it a `start`, which is also its value if it has none. The first input may settle the bits of a word."""
        language = self._language
        word_type = variable.type or language.word_type(variable.name)
        language.word_bits = language.word_bits or word_type.bits
        variable.start = language.builder.input(word_type.bits)
        variable.is_unread = False
        if variable.value is None:
            variable.value = Typed(variable.start, word_type.is_signed)

    def store(self, variable: Variable, value: Value) -> Value:
        """Set the variable, and return the value as the variable's type has converted it."""
        # In Python values have types, and variables have none.
        if variable.type is None and not isinstance(self._language, Python):
            variable.type = self._type_at_first_store(variable, value)
        if variable.type is not None:
            value = self._language.converted(value, variable.type)
        variable.value = value
        variable.is_assigned = True
        variable.is_unread = True
        return value

    def _setting_makes_it_local(self, name: str, scope: Scope) -> bool:
        """In Python, a name that a function sets is its own, unless the function lists it after `global`."""
        return isinstance(self._language, Python) and scope.function is not None and name not in scope.function.shared

    def _new_variable(self, scope: Scope, place: syntax.Place, full_name: str) -> Variable:
        name = place.name
        is_a_part = bool(place.path)
        declared = scope.declarations.get(name)
        if declared and declared.type and declared.has_parts != is_a_part:
            what = "several words" if declared.has_parts else "one word"
            raise self._language.error(f"{name} is {what}, but is not used so")
        if name in scope.filled:
            cause = f"the definition of {name} gives {full_name} no value by its index"
            raise self._language.error(cause, mend="write it out")
        # A member of a structure has the type of its field.
        members = [part for part in place.path if isinstance(part, str)]
        declaration = declared
        if members:
            declaration = self._source.fields.get(members[-1])
        own_type = self._language.type_of(declaration.type) if declaration else None
        # The parts of something that was not declared to have any belong to the caller.
        is_lasting = is_a_part
        if declared:
            is_lasting = declared.is_static or (is_a_part and not declared.has_parts)
        return Variable(full_name, own_type, is_lasting, declaration)

    def _type_at_first_store(self, variable: Variable, value: Value) -> Type | None:
        """A temporary of `auto` or `let` takes its value's type, and a named constant has none. All else is a word."""
        is_temporary = variable.start is None and not variable.is_lasting
        if is_temporary and isinstance(value, int):
            return None
        if is_temporary and isinstance(value, Typed) and variable.declaration is not None:
            return value.type
        return self._language.word_type(variable.name)
