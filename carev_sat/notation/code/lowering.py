"""Following code statement by statement in one language, with words in place of numbers."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import assert_never

from carev_sat.circuits.words.program import Word
from carev_sat.notation.code import syntax
from carev_sat.notation.code.calls import known_call, known_constant
from carev_sat.notation.code.languages.python import Python
from carev_sat.notation.code.languages.wrapping import Language, Type, Typed, Value, number_of
from carev_sat.notation.code.syntax import Assignment, Call, Cast, Chain, Expression, Number, Place, Several, Unary

MAX_WORDS = 64
_MOST_NESTED_CALLS, _MOST_EVALUATIONS = 8, 10**6


@dataclass(eq=False)
class Variable:
    """It `is_lasting` if it outlives the call. `start` is set once its value from before the code is read."""

    name: str
    type: Type | None
    is_lasting: bool
    declaration: syntax.Declaration | None
    value: Value | None = None
    start: Word | None = None
    is_assigned: bool = False
    is_unread: bool = False


class Scope:
    def __init__(self, function: syntax.Function | None = None) -> None:
        self.function = function
        self.declarations: dict[str, syntax.Declaration] = {}
        self.variables: dict[str, Variable] = {}
        # The arrays and structures that their declarations give values to.
        self.filled: set[str] = set()


class Lowering:
    """With `seeds_are_state`, a variable that starts as a constant and is then updated counts as an input."""

    def __init__(self, source: syntax.Source, language: Language, seeds_are_state: bool = False) -> None:
        self.source, self.language, self._seeds_are_state = source, language, seeds_are_state
        self.outermost = Scope()
        self._scopes, self._evaluations = [self.outermost], 0
        # Every variable, in the order of its first mention.
        self.variables: list[Variable] = []
        self.parameters: dict[str, Variable] = {}

    def run(self, statements: list[syntax.Statement]) -> list[Value] | None:
        """The values that it returns, if any."""
        for statement in statements:
            self.language.builder.line = statement.line
            if isinstance(statement, syntax.Declaration):
                self.declare(statement)
            elif statement.is_returned:
                return self._as_a_tuple(self._values(statement.value)) or None
            elif isinstance(statement.value, Assignment) and self._is_a_python_global(statement.value):
                assert isinstance(statement.value.target, Place)
                self.declare(syntax.Declaration(statement.line, statement.value.target.name, (), statement.value.value))
            elif isinstance(statement.value, Call) and statement.value.name not in self.source.functions:
                self._values(statement.value)
                raise self.language.error(f"the value of {statement.value.name}() is not used; assign it")
            else:
                self._values(statement.value)
        return None

    def enter(self, function: syntax.Function) -> None:
        """The main function, whose parameters are inputs."""
        self._scopes.append(Scope(function))
        for parameter in function.parameters:
            self.declare(parameter)
        self.parameters = dict(self._scopes[-1].variables)

    def declare(self, declared: syntax.Declaration) -> None:
        scope, name = self._scopes[-1], declared.name
        is_parameter = scope.function is not None and declared in scope.function.parameters
        is_lasting = declared.is_static or (scope is self.outermost and bool(self.source.functions))
        may_be_a_seed = is_lasting or (self._seeds_are_state and not is_parameter)
        is_state = may_be_a_seed and name in self._assigned_in(scope)
        values = [] if declared.value is None or is_state else self._values(declared.value)
        has_parts = declared.has_parts or isinstance(declared.value, Several)
        if has_parts and values and not isinstance(declared.value, Several):
            raise self.language.error(f"{name} is a second name for other words; use the first name")
        if name in scope.variables and scope.variables[name].is_lasting:
            raise self.language.error(f"{name} is declared after it was used; declare it once, first")
        # A name that is declared again, as Rust allows, is a new variable.
        scope.variables.pop(name, None)
        is_lasting |= has_parts and is_parameter
        scope.declarations[name] = declared._replace(has_parts=has_parts, is_static=is_lasting)
        scope.filled.discard(name)
        if not has_parts:
            self.variable(Place(name))
        for index, value in enumerate(values):
            variable = self.variable(Place(name, (Number(index, "", True, str(index)),) if has_parts else ()))
            self._store(variable, value)
            variable.is_assigned, variable.is_unread = False, number_of(value) is None
        if has_parts and values:
            scope.filled.add(name)

    def variable(self, place: Place, is_for_writing: bool = False) -> Variable:
        name, path = place
        scope = self._scopes[-1]
        if name == "this" and path and isinstance(path[0], str):
            scope, name, path = self.outermost, path[0], path[1:]
        is_python_local = is_for_writing and not path and isinstance(self.language, Python)
        if name not in scope.declarations and name not in scope.variables:
            is_own = scope.function is not None and is_python_local and name not in scope.function.shared
            scope = scope if is_own else self.outermost
        key = name + "".join(f".{part}" if isinstance(part, str) else f"[{self._index(part)}]" for part in path)
        if key not in scope.variables:
            declared = scope.declarations.get(name)
            if declared and declared.type and declared.has_parts != bool(path):
                raise self.language.error(
                    f"{name} is {'several words' if declared.has_parts else 'one word'}, but is not used so"
                )
            if name in scope.filled:
                raise self.language.error(f"the definition of {name} gives {key} no value by its index; write it out")
            members = [part for part in path if isinstance(part, str)]
            typed = self.source.fields.get(members[-1]) if members else declared
            is_lasting = bool(declared and declared.is_static) or (bool(path) and not (declared and declared.has_parts))
            scope.variables[key] = Variable(
                key, self.language.type_of(typed.type) if typed else None, is_lasting, typed
            )
            self.variables.append(scope.variables[key])
        return scope.variables[key]

    def read(self, variable: Variable) -> Value:
        variable.is_unread = False
        if variable.value is None:
            word_type = variable.type or self.language.word_type(variable.name)
            self.language.word_bits = self.language.word_bits or word_type.bits
            variable.start = self.language.builder.input(word_type.bits)
            variable.value = Typed(variable.start, word_type.is_signed)
        return variable.value

    def constant(self, expression: Expression) -> int | None:
        return number_of(self._value(expression))

    def _assigned_in(self, scope: Scope) -> set[str]:
        if scope.function:
            return scope.function.assigned
        return self.source.assigned - self._only_local if isinstance(self.language, Python) else self.source.assigned

    @cached_property
    def _only_local(self) -> set[str]:
        """In Python, a function's assignment leaves a global alone unless it says `global`."""
        shared = {name for function in self.source.functions.values() for name in function.shared}
        plain = (each.value for each in self.source.statements if isinstance(each, syntax.Evaluation))
        targets = (
            each.target for each in plain if isinstance(each, Assignment) and not isinstance(each.value, Several)
        )
        return {each.name for each in targets if isinstance(each, Place)} - shared

    def _is_a_python_global(self, assignment: Assignment) -> bool:
        is_outside = len(self._scopes) == 1 and bool(self.source.functions)
        if is_outside and (assignment.sign or not isinstance(assignment.target, Place) or assignment.target.path):
            raise self.language.error("beside a function, only constants and variables can be set; move this into it")
        return is_outside

    def _index(self, expression: Expression) -> int:
        if (index := self.constant(expression)) is None:
            raise self.language.error("an index depends on a word, and tables are not covered; use fixed indices")
        if not 0 <= index < MAX_WORDS:
            raise self.language.error(f"an index must be from 0 to {MAX_WORDS - 1}")
        return index

    def _store(self, variable: Variable, value: Value) -> Value:
        language = self.language
        if variable.type is None and not isinstance(language, Python):
            # An undeclared variable is a word. One of `auto` or `let` takes the type of its first value.
            is_inferred = variable.declaration is not None and variable.start is None and not variable.is_lasting
            is_a_constant = isinstance(value, int) and variable.start is None and not variable.is_lasting
            if is_inferred or is_a_constant:
                variable.type = value.type if isinstance(value, Typed) else None
            else:
                variable.type = language.word_type(variable.name)
        variable.value = value if variable.type is None else language.converted(value, variable.type)
        variable.is_assigned = variable.is_unread = True
        return variable.value

    def _values(self, expression: Expression) -> list[Value]:
        if isinstance(expression, Several):
            return [self._value(item) for item in expression.items]
        if isinstance(expression, Call) and expression.name in self.source.functions:
            return self._called(self.source.functions[expression.name], expression.arguments)
        if not (isinstance(expression, Assignment) and isinstance(expression.target, Several)):
            return [self._value(expression)]
        targets = [self.variable(each, True) for each in expression.target.items if isinstance(each, Place)]
        if len(values := self._values(expression.value)) != len(targets):
            raise self.language.error("the two sides of = have different numbers of words; name each word")
        return list(map(self._store, targets, self._as_a_tuple(values)))

    def _as_a_tuple(self, values: list[Value]) -> list[Value]:
        if len(values) > 1 and not self.language.has_tuples:
            raise self.language.error(f"a comma makes no tuple in {self.language.title}; set one word at a time")
        return values

    def _value(self, expression: Expression) -> Value:
        language = self.language
        self._evaluations += 1
        match expression:
            case Place():
                return known_constant(language, expression.name) or self.read(self.variable(expression))
            case Number():
                return language.literal(expression)
            case Chain():
                return self._chained(expression)
            case Assignment(Place() as target, sign, value, gives_the_old):
                variable = self.variable(target, is_for_writing=True)
                new = self._chained(Chain(target, [(sign, value)])) if sign else self._value(value)
                old = variable.value
                stored = self._store(variable, new)
                return old if gives_the_old and old is not None else stored
            case Unary(sign, operand):
                return language.unary(sign, self._value(operand))
            case Cast(type_name, operand):
                if (to := language.type_of(type_name)) is None:
                    raise language.error("a cast needs a type of whole numbers")
                return language.cast(self._value(operand), to, is_a_literal=isinstance(operand, Number))
            case Call(name, arguments) if name not in self.source.functions:
                self._refuse_unordered(arguments)
                language.is_delicate |= not all(isinstance(each, Place | Number) for each in arguments)
                return known_call(language, name, [self._value(each) for each in arguments])
            case Call() | Assignment() | Several():
                if len(values := self._values(expression)) != 1 or isinstance(expression, Several):
                    raise language.error("one word is needed here, and tables are not covered")
                return values[0]
            case _:
                assert_never(expression)

    def _chained(self, chain: Chain) -> Value:
        language, value = self.language, self._value(chain.first)
        for position, (sign, operand) in enumerate(chain.rest):
            if sign == "<<<" or (sign == ">>>" and not self.source.signs.isdisjoint(("<<<", "<<<="))):
                value = language.rotation(value, self._value(operand), 1 if sign == "<<<" else -1, None)
                continue
            language.is_delicate |= sign[0] == ">" and (position > 0 or not isinstance(chain.first, Place))
            value = language.binary(sign, value, self._value(operand))
        if "an inner assignment" in self.source.signs:
            self._refuse_unordered([chain.first, *(operand for _, operand in chain.rest)])
        return value

    def _refuse_unordered(self, operands: list[Expression]) -> None:
        """C does not say which operand comes first."""
        parts = [list(syntax.within(operand)) for operand in operands]
        for place, own in enumerate(parts):
            for target in (each.target for each in own if isinstance(each, Assignment)):
                if any(target in others for others in parts[:place] + parts[place + 1 :]):
                    raise self.language.error("a variable is both set and read in one expression; split it in two")

    def _called(self, function: syntax.Function, arguments: list[Expression]) -> list[Value]:
        language, line = self.language, self.language.builder.line
        if len(self._scopes) > _MOST_NESTED_CALLS or self._evaluations > _MOST_EVALUATIONS:
            raise language.error(f"the calls of {function.name} go too deep, and recursion is not covered")
        self._refuse_unordered(arguments)
        defaults = [each.value for each in function.parameters[len(arguments) :]]
        values = [self._value(each) for each in (*arguments, *defaults) if each is not None]
        if len(values) != len(function.parameters) or any(
            each.has_parts or each.is_static for each in function.parameters
        ):
            raise language.error(f"a call of {function.name} must give it each word by value")
        self._scopes.append(Scope(function))
        known = len(self.variables)
        for parameter, value in zip(function.parameters, values, strict=True):
            self.declare(parameter._replace(value=None))
            self._store(self.variable(Place(parameter.name)), value)
        # Its operations are reported under the line of the call.
        results = self.run([statement._replace(line=line) for statement in function.body]) or []
        own = self._scopes.pop().variables.values()
        if any(each.is_lasting or each.start for each in own):
            raise language.error(f"{function.name} has a state of its own; write it into the main function")
        self.variables[known:] = [each for each in self.variables[known:] if each not in own]
        result_type = language.type_of(function.result)
        return [language.converted(each, result_type) if result_type else each for each in results]
