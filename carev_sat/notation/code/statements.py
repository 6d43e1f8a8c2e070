"""The grammar of statements, functions and the definitions around them."""

from __future__ import annotations

from carev_sat.notation.code.declarations import DeclarationParser
from carev_sat.notation.code.syntax import Declaration, Evaluation, Function, Source, Statement
from carev_sat.notation.code.tokens import error_at
from carev_sat.notation.expressions.syntax import Assignment, Call, Expression, Place, Several, TypeName
from carev_sat.notation.expressions.tokens import Token

_MODIFIERS = {"static", "inline", "extern", "constexpr", "register", "public", "private", "protected", "pub", "final"}
# Lines that only bring names in.
_IMPORTS = ("import", "from", "use", "package", "using")
_DEFINING = ("def", "fn", "class", "impl", "typedef", *_IMPORTS)


def parsed(tokens: list[Token]) -> Source:
    parser = _Parser(tokens)
    parser.source.statements = parser.block("end")
    return parser.source


class _Parser(DeclarationParser):
    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(tokens)
        self._in_a_function = False
        # The names that Python's `global` has listed in this function.
        self._shared: set[str] = set()

    def block(self, closer: str, deeper_than: int | None = None) -> list[Statement]:
        """Take the statements before `closer`, or in Python before a line that is not indented `deeper_than` this."""
        cursor = self.cursor
        statements: list[Statement] = []
        while cursor.kind != closer:
            indent = cursor.token.indent
            if indent is not None and deeper_than is not None and indent <= deeper_than:
                break
            if cursor.accept(";"):
                continue
            if statements and isinstance(last := statements[-1], Evaluation) and last.is_returned:
                raise error_at(last.line, "its value is the result, but more code follows", "take one of them out")
            found = self._statement()
            if self._in_a_function:
                self.own_names.update(each.name for each in found if isinstance(each, Declaration))
            statements += found
        return statements

    def _block_in_braces(self) -> list[Statement]:
        self.cursor.expect("{")
        statements = self.block("}")
        self.cursor.expect("}")
        return statements

    # Statements.

    def _statement(self) -> list[Statement]:
        """Take one statement of the text, which may stand for several of ours, or for none."""
        cursor = self.cursor
        line = cursor.token.line
        is_static = "static" in self._modifiers()
        first, second, third = cursor.token, cursor.peek(1), cursor.peek(2)
        may_be_a_keyword = first.kind == "name" and second.kind == "name"
        is_a_structure = first.text == "struct" and third.kind == "{"
        if may_be_a_keyword and (is_a_structure or first.text in _DEFINING):
            return self._definition()
        has_a_rust_type = (may_be_a_keyword and third.kind == ":") or (is_static and second.kind == ":")
        found: list[Statement] = []
        if first.text == "let" or has_a_rust_type:
            found = self.rust_variables(is_static)
        elif may_be_a_keyword and first.text == "global":
            while cursor.accept_word("global") or cursor.accept(","):
                self._shared.add(cursor.name())
        elif self.starts_a_c_declaration():
            found = self._c_variables_or_function(is_static)
            if not found:
                return []
        elif first.kind == "name" and second.kind == ":" and "def" in self.source.signs:
            found = [Evaluation(line, self._annotated_assignment())]
        else:
            found = self._evaluation()
        if cursor.kind not in (";", "}") and not cursor.starts_a_line:
            raise cursor.out_of_place("end each statement with ; or a new line")
        return found

    def _modifiers(self) -> list[str]:
        words = []
        while self.cursor.token.text in _MODIFIERS and self.cursor.peek(1).kind == "name":
            words.append(self.cursor.pop().text)
        return words

    def _annotated_assignment(self) -> Assignment:
        """Take Python's `x: int = ...`."""
        target = Place(self.cursor.name())
        self.skip_annotation("=")
        self.cursor.expect("=")
        return self.assignment(target, "", self._several())

    def _evaluation(self) -> list[Statement]:
        """Take a `return` or an expression. One that has no effect is the result, as in Rust."""
        cursor = self.cursor
        line = cursor.token.line
        if cursor.accept_word("return"):
            if cursor.kind in (";", "}"):
                return [Evaluation(line, Several([]), is_returned=True)]
            return [Evaluation(line, self._several(), is_returned=True)]
        value = self._several()
        if isinstance(value, Several) and all(isinstance(item, Assignment) for item in value.items):
            # This is C's comma.
            return [Evaluation(line, item) for item in value.items]
        more_follows = cursor.kind == ";" and cursor.peek(1).kind != "end"
        if isinstance(value, Assignment) or (isinstance(value, Call) and more_follows):
            return [Evaluation(line, value)]
        ends_a_rust_function = "fn" in self.source.signs and cursor.kind == "}"
        if self._in_a_function and not ends_a_rust_function:
            raise error_at(line, "its value is not used", "assign it, or return it")
        return [Evaluation(line, value, is_returned=True)]

    def _several(self) -> Expression:
        """Take an expression, or Python's `a, b` and `a, b = c, d`."""
        items = [self.expression()]
        while self.cursor.accept(","):
            items.append(self.expression())
        if len(items) == 1:
            return items[0]
        assignments = [(index, item) for index, item in enumerate(items) if isinstance(item, Assignment)]
        if len(assignments) in (0, len(items)):
            return Several(items)
        # `a, b = c, d` was taken as the three items `a`, `b = c` and `d`.
        index, middle = assignments[0]
        if index == 0 or middle.sign:
            raise self.cursor.error("commas join assignments with other values", "write one statement a line")
        targets = Several([*items[:index], middle.target])
        later_values = items[index + 1 :]
        if later_values:
            return self.assignment(targets, "", Several([middle.value, *later_values]))
        return self.assignment(targets, "", middle.value)

    def _c_variables_or_function(self, is_static: bool) -> list[Statement]:
        """Take what starts with a type, and return its variables. There are none if it proves to be a function."""
        c_type = self.c_type()
        found: list[Statement] = []
        while not found or self.cursor.accept(","):
            declared = self.c_declarator(c_type)
            if not found and self.cursor.accept("("):
                self._c_function(declared)
                return []
            if declared.is_static:
                raise error_at(declared.line, f"{declared.name} is a second name for a word", "use the first name")
            found.append(self.with_value(declared)._replace(is_static=is_static))
        return found

    # Definitions.

    def _definition(self) -> list[Statement]:
        """Take what starts with a defining keyword. Only a class gives statements, which are its members."""
        keyword = self.cursor.pop()
        if self._in_a_function:
            raise error_at(keyword.line, f"{keyword.text} stands inside a function", "move it out")
        if keyword.text in _IMPORTS:
            self._skip_import(keyword)
        elif keyword.text == "def":
            self._python_function(keyword)
        elif keyword.text == "fn":
            self._rust_function()
        elif keyword.text == "typedef":
            self._typedef()
        elif keyword.text == "struct":
            self._structure()
        else:
            return self._members_of_a_class(keyword)
        return []

    def _skip_import(self, keyword: Token) -> None:
        cursor = self.cursor
        while not cursor.starts_a_line and not cursor.accept(";"):
            if cursor.pop().kind == "=":
                cause = f"{keyword.text} defines a name here, which is not covered"
                raise error_at(keyword.line, cause, "write typedef")

    def _typedef(self) -> None:
        cursor = self.cursor
        has_a_brace = cursor.peek(1).kind == "{" or cursor.peek(2).kind == "{"
        defines_a_structure = cursor.token.text == "struct" and has_a_brace
        if defines_a_structure:
            cursor.pop()
            type_name = self._structure()
        else:
            type_name = self.type_name()
        self.aliases[cursor.name()] = type_name

    def _members_of_a_class(self, keyword: Token) -> list[Statement]:
        cursor = self.cursor
        while cursor.kind == "name":
            cursor.pop()
        # The members of Python's class are read as if they stood outside it.
        if keyword.text == "class" and cursor.accept(":"):
            return []
        return self._block_in_braces()

    def _structure(self) -> TypeName:
        """Take what follows `struct`, and note its members among the source's fields."""
        cursor = self.cursor
        name = cursor.name() if cursor.kind == "name" else ""
        cursor.expect("{")
        while not cursor.accept("}"):
            cursor.accept_word("pub")
            if cursor.peek(1).kind == ":":
                self._add_field(self.rust_variable())
            else:
                for member in self._c_variables_or_function(is_static=False):
                    assert isinstance(member, Declaration)
                    self._add_field(member)
            cursor.accept(";", ",")
        if name and "fn" not in self.source.signs:
            self.aliases[name] = ("struct", name)
        return "struct", name

    def _add_field(self, member: Declaration) -> None:
        known = self.source.fields.setdefault(member.name, member)
        if known.type != member.type:
            raise error_at(member.line, f"two structures have a member {member.name}", "keep the one that is used")

    # Functions.

    def _c_function(self, declared: Declaration) -> None:
        """Take the rest of a function whose type, name and opening bracket are taken."""
        parameters = self.c_parameters()
        # A prototype says nothing that the definition does not.
        if self.cursor.accept(";"):
            return
        result = () if declared.has_parts else declared.type
        self._add_function(declared.name, parameters, result)

    def _rust_function(self) -> None:
        cursor = self.cursor
        name = cursor.name()
        cursor.expect("(")
        parameters = cursor.listed(self.rust_variable, ")")
        result: TypeName = ()
        if cursor.accept("->") and cursor.kind == "name":
            result = (cursor.name(),)
        else:
            self.skip_annotation("{")
        self._add_function(name, parameters, result)

    def _python_function(self, keyword: Token) -> None:
        cursor = self.cursor
        name = cursor.name()
        cursor.expect("(")
        parameters = cursor.listed(self.python_parameter, ")")
        if cursor.kind == "->":
            self.skip_annotation(":")
        cursor.expect(":")
        self._add_function(name, parameters, (), indent=keyword.indent or 0)

    def _add_function(
        self, name: str, parameters: list[Declaration], result: TypeName, indent: int | None = None
    ) -> None:
        """Take a function's body. It is in braces, unless the `indent` of a `def` is given."""
        if name in self.source.functions or self._in_a_function:
            raise self.cursor.error(f"{name} is defined twice, or inside a function")
        self._in_a_function = True
        self._shared = set()
        self.own_names = {each.name for each in parameters}
        self.own_assigned = set()
        body = self._block_in_braces() if indent is None else self.block("end", deeper_than=indent)
        self.source.functions[name] = Function(name, parameters, result, body, self._shared, self.own_assigned)
        self._in_a_function = False
        self.own_names = set()
