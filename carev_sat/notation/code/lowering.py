"""Following code statement by statement in one language, with words in place of numbers."""

from __future__ import annotations

from functools import cached_property
from typing import assert_never

from carev_sat.notation.code import syntax
from carev_sat.notation.code.calls import known_call, known_constant
from carev_sat.notation.code.languages.python import Python
from carev_sat.notation.code.languages.wrapping import LEFT, RIGHT, Language, Value, number_of
from carev_sat.notation.code.syntax import Assignment, Call, Cast, Chain, Expression, Number, Place, Several, Unary
from carev_sat.notation.code.variables import MAX_WORDS, Memory, Scope, Variable

_MOST_NESTED_CALLS = 8
_MOST_EVALUATIONS = 10**6


class Lowering:
    """Runs statements. The language's builder gathers the operations, and `memory` has what each variable holds.

    With `seeds_are_state`, a variable that starts as a constant and is then updated counts as an input.
    """

    def __init__(self, source: syntax.Source, language: Language, seeds_are_state: bool = False) -> None:
        self.source = source
        self.language = language
        self.memory = Memory(source, language, self._index)
        # Those of the main function that are single words.
        self.parameters: dict[str, Variable] = {}
        self._seeds_are_state = seeds_are_state
        self._evaluations = 0

    # Statements.

    def run(self, statements: list[syntax.Statement]) -> list[Value]:
        """Run them up to the first `return`, and give its values, if any."""
        for statement in statements:
            self.language.builder.line = statement.line
            if isinstance(statement, syntax.Declaration):
                self._declare(statement)
            elif statement.is_returned:
                values = self._values(statement.value)
                self._check_a_tuple(values)
                return values
            elif isinstance(statement.value, Assignment) and self._is_beside_a_function():
                self._declare(self._as_a_declaration(statement.value, statement.line))
            else:
                self._values(statement.value)
                if isinstance(statement.value, Call) and statement.value.name not in self.source.functions:
                    raise self.language.error(f"the value of {statement.value.name}() is not used", mend="assign it")
        return []

    def enter(self, function: syntax.Function) -> None:
        """Start the main function, whose parameters are inputs."""
        scope = Scope(function)
        self.memory.scopes.append(scope)
        for parameter in function.parameters:
            self._declare(parameter)
        self.parameters = dict(scope.variables)

    def _is_beside_a_function(self) -> bool:
        return len(self.memory.scopes) == 1 and bool(self.source.functions)

    def _as_a_declaration(self, assignment: Assignment, line: int) -> syntax.Declaration:
        """Beside a function, `MASK = 0xff` is how Python declares a global."""
        target = assignment.target
        if assignment.sign or not isinstance(target, Place) or target.path:
            cause = "beside a function, only constants and variables can be set"
            raise self.language.error(cause, mend="move this into it")
        return syntax.Declaration(line, target.name, (), assignment.value)

    def _declare(self, declared: syntax.Declaration) -> None:
        scope = self.memory.scopes[-1]
        name = declared.name
        is_parameter = scope.function is not None and declared in scope.function.parameters
        is_lasting = declared.is_static or self._is_beside_a_function()
        # The first value of a word of the state is only a seed, and no part of the map.
        may_be_a_seed = is_lasting or (self._seeds_are_state and not is_parameter)
        is_a_seed = may_be_a_seed and name in self._assigned_in(scope)
        values = []
        if declared.value is not None and not is_a_seed:
            values = self._values(declared.value)
        has_parts = declared.has_parts or isinstance(declared.value, Several)
        if has_parts and values and not isinstance(declared.value, Several):
            raise self.language.error(f"{name} is a second name for other words", mend="use the first name")
        if name in scope.variables and scope.variables[name].is_lasting:
            raise self.language.error(f"{name} is declared after it was used", mend="declare it once, first")
        # A name that is declared again, as Rust allows, is a new variable.
        scope.variables.pop(name, None)
        scope.filled.discard(name)
        is_the_callers = has_parts and is_parameter
        scope.declarations[name] = declared._replace(has_parts=has_parts, is_static=is_lasting or is_the_callers)
        if has_parts:
            for index, value in enumerate(values):
                element = Place(name, (Number(index, "", True, str(index)),))
                self._initialise(self.memory.variable_at(element), value)
            if values:
                scope.filled.add(name)
        else:
            variable = self.memory.variable_at(Place(name))
            for value in values:
                self._initialise(variable, value)

    def _initialise(self, variable: Variable, value: Value) -> None:
        """A first value is no assignment, and a constant that is never used is no loose end."""
        self.memory.store(variable, value)
        variable.is_assigned = False
        variable.is_unread = number_of(value) is None

    def _assigned_in(self, scope: Scope) -> set[str]:
        """Return the names of the scope that the code sets anywhere."""
        if scope.function:
            return scope.function.assigned
        if isinstance(self.language, Python):
            return self.source.assigned - self._unshared_globals
        return self.source.assigned

    @cached_property
    def _unshared_globals(self) -> set[str]:
        """In Python, a function's assignment leaves a global alone unless it says `global`."""
        names = set()
        for statement in self.source.statements:
            match statement:
                case syntax.Evaluation(value=Assignment(target=Place() as target, value=value)):
                    if not isinstance(value, Several):
                        names.add(target.name)
        for function in self.source.functions.values():
            names -= function.shared
        return names

    # Expressions.

    def constant(self, expression: Expression) -> int | None:
        """Return its value, or None if that depends on a word."""
        return number_of(self._value(expression))

    def _index(self, expression: Expression) -> int:
        index = self.constant(expression)
        if index is None:
            raise self.language.error(
                "an index depends on a word, and tables are not covered", mend="use fixed indices"
            )
        if not 0 <= index < MAX_WORDS:
            raise self.language.error(f"an index must be from 0 to {MAX_WORDS - 1}")
        return index

    def _values(self, expression: Expression) -> list[Value]:
        """Evaluate an expression that may have any number of values, as a tuple or a call may."""
        if isinstance(expression, Several):
            return [self._value(item) for item in expression.items]
        if isinstance(expression, Call) and expression.name in self.source.functions:
            return self._called(self.source.functions[expression.name], expression.arguments)
        if isinstance(expression, Assignment) and isinstance(expression.target, Several):
            return self._assigned_together(expression.target.items, expression.value)
        return [self._value(expression)]

    def _assigned_together(self, places: list[Expression], right_side: Expression) -> list[Value]:
        """Evaluate `a, b = b, a`, where all values are read before any is stored."""
        targets = [self.memory.variable_at(each, is_for_writing=True) for each in places if isinstance(each, Place)]
        values = self._values(right_side)
        if len(values) != len(targets):
            raise self.language.error("the two sides of = have different numbers of words", mend="name each word")
        self._check_a_tuple(values)
        return list(map(self.memory.store, targets, values))

    def _check_a_tuple(self, values: list[Value]) -> None:
        if len(values) > 1 and not self.language.has_tuples:
            raise self.language.error(f"a comma makes no tuple in {self.language.title}", mend="set one word at a time")

    def _value(self, expression: Expression) -> Value:
        """Evaluate an expression that must have just one value."""
        language, memory = self.language, self.memory
        self._evaluations += 1
        match expression:
            case Place():
                return known_constant(language, expression.name) or memory.read(memory.variable_at(expression))
            case Number():
                return language.literal(expression)
            case Chain():
                return self._chained(expression)
            case Assignment(Place() as target, sign, value, gives_the_old):
                variable = memory.variable_at(target, is_for_writing=True)
                if sign:
                    # `x += y` is `x = x + y`.
                    return self._assigned(variable, self._chained(Chain(target, [(sign, value)])), gives_the_old)
                return self._assigned(variable, self._value(value), gives_the_old)
            case Unary(sign, operand):
                return language.unary(sign, self._value(operand))
            case Cast(type_name, operand):
                to = language.type_of(type_name)
                if to is None:
                    raise language.error("a cast needs a type of whole numbers")
                return language.cast(self._value(operand), to, is_a_literal=isinstance(operand, Number))
            case Call(name, arguments) if name not in self.source.functions:
                self._refuse_unordered(arguments)
                # C may have widened an argument that is worked out, and a rotation would show it.
                if not all(isinstance(each, Place | Number) for each in arguments):
                    language.is_delicate = True
                return known_call(language, name, [self._value(each) for each in arguments])
            case Call() | Assignment() | Several():
                values = self._values(expression)
                if len(values) != 1 or isinstance(expression, Several):
                    raise language.error("one word is needed here, and tables are not covered")
                return values[0]
            case _:
                assert_never(expression)

    def _assigned(self, variable: Variable, new: Value, gives_the_old: bool) -> Value:
        """Set the variable, and return the value of the assignment itself. That of `x++` is the old one."""
        old = variable.value
        stored = self.memory.store(variable, new)
        if gives_the_old and old is not None:
            return old
        return stored

    def _chained(self, chain: Chain) -> Value:
        language = self.language
        value = self._value(chain.first)
        for position, (sign, operand) in enumerate(chain.rest):
            if sign == "<<<":
                value = language.rotation(value, self._value(operand), LEFT, None)
            elif sign == ">>>" and self._has_signs_for_rotations():
                value = language.rotation(value, self._value(operand), RIGHT, None)
            else:
                # A shift to the right brings down any bits that another language has kept above the word.
                is_on_a_variable = position == 0 and isinstance(chain.first, Place)
                if sign in (">>", ">>>") and not is_on_a_variable:
                    language.is_delicate = True
                value = language.binary(sign, value, self._value(operand))
        if "an inner assignment" in self.source.signs:
            self._refuse_unordered([chain.first, *(operand for _, operand in chain.rest)])
        return value

    def _has_signs_for_rotations(self) -> bool:
        """Beside `<<<`, as papers write it, `>>>` is a rotation. Otherwise it is Java's shift."""
        return not self.source.signs.isdisjoint(("<<<", "<<<="))

    def _refuse_unordered(self, operands: list[Expression]) -> None:
        """Refuse an operand that sets what another mentions, since C does not say which of them comes first."""
        parts = [list(syntax.within(operand)) for operand in operands]
        for position, own in enumerate(parts):
            for target in [each.target for each in own if isinstance(each, Assignment)]:
                of_the_others = parts[:position] + parts[position + 1 :]
                if any(target in other for other in of_the_others):
                    cause = "a variable is both set and read in one expression"
                    raise self.language.error(cause, mend="split it in two")

    # Calls of the code's own functions.

    def _called(self, function: syntax.Function, arguments: list[Expression]) -> list[Value]:
        language, memory = self.language, self.memory
        line_of_the_call = language.builder.line
        if len(memory.scopes) > _MOST_NESTED_CALLS or self._evaluations > _MOST_EVALUATIONS:
            raise language.error(f"the calls of {function.name} go too deep, and recursion is not covered")
        values = self._values_of_parameters(function, arguments)
        memory.scopes.append(Scope(function))
        first_new = len(memory.variables)
        for parameter, value in zip(function.parameters, values, strict=True):
            self._declare(parameter._replace(value=None))
            memory.store(memory.variable_at(Place(parameter.name)), value)
        # Its operations are reported under the line of the call.
        results = self.run([statement._replace(line=line_of_the_call) for statement in function.body])
        own = memory.scopes.pop().variables.values()
        if any(each.is_lasting or each.start for each in own):
            raise language.error(f"{function.name} has a state of its own", mend="write it into the main function")
        # Its own variables end here. The globals that it was the first to mention stay.
        memory.variables[first_new:] = [each for each in memory.variables[first_new:] if each not in own]
        result_type = language.type_of(function.result)
        if result_type is None:
            return results
        return [language.converted(each, result_type) for each in results]

    def _values_of_parameters(self, function: syntax.Function, arguments: list[Expression]) -> list[Value]:
        self._refuse_unordered(arguments)
        defaults = [each.value for each in function.parameters[len(arguments) :] if each.value is not None]
        values = [self._value(each) for each in (*arguments, *defaults)]
        has_a_reference = any(each.has_parts or each.is_static for each in function.parameters)
        if len(values) != len(function.parameters) or has_a_reference:
            raise self.language.error(f"a call of {function.name} must give it each word by value")
        return values
