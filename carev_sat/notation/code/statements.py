"""The grammar of statements, functions and the declarations around them."""

from __future__ import annotations

from carev_sat.notation.code.expressions import QUALIFIERS, ExpressionParser
from carev_sat.notation.code.syntax import (
    Assignment,
    Call,
    Declaration,
    Evaluation,
    Expression,
    Function,
    Place,
    Several,
    Source,
    Statement,
    TypeName,
)
from carev_sat.notation.code.tokens import Token, error_at

_MODIFIERS = {"static", "inline", "extern", "constexpr", "register", "public", "private", "protected", "pub", "final"}
# Lines that only bring names in.
_IMPORTS = ("import", "from", "use", "package", "using")


def parsed(tokens: list[Token]) -> Source:
    parser = _Parser(tokens)
    parser.source.statements = parser.block("")
    return parser.source


class _Parser(ExpressionParser):
    def __init__(self, tokens: list[Token]) -> None:
        super().__init__(tokens)
        self._shared: set[str] = set()
        self._in_a_function = False

    def block(self, closing: str, deeper_than: int = -1) -> list[Statement]:
        """Up to `closing`, or in Python up to a line that is not indented more than `deeper_than`."""
        statements: list[Statement] = []
        while self.token.text != closing and (self.token.indent is None or self.token.indent > deeper_than):
            if self.accept(";"):
                continue
            if statements and isinstance(last := statements[-1], Evaluation) and last.is_returned:
                raise error_at(last.line, "its value is the result, but more code follows; take one of them out")
            found = self._statement()
            if self._in_a_function:
                self.own_names.update(each.name for each in found if isinstance(each, Declaration))
            statements += found
        return statements

    def _statement(self) -> list[Statement]:
        line, is_static = self.token.line, False
        while self.token.text in _MODIFIERS and self.ahead().kind == "name":
            is_static |= self.take().text == "static"
        text, is_keyword = self.token.text, self.token.kind == "name" and self.ahead().kind == "name"
        is_a_structure = text == "struct" and self.ahead(2).text == "{"
        if is_keyword and (is_a_structure or text in ("def", "fn", "class", "impl", "typedef", *_IMPORTS)):
            return self._definition()
        found: list[Statement] = []
        if text == "let" or (is_keyword and self.ahead(2).text == ":") or (is_static and self.ahead().text == ":"):
            found = self._rust_variables(is_static)
        elif is_keyword and text == "global":
            while self.accept("global", ","):
                self._shared.add(self.name())
        elif self._starts_a_declaration():
            found = self._c_variables(is_static)
            if not found:
                return found
        elif self.token.kind == "name" and self.ahead().text == ":" and "def" in self.source.signs:
            target = Place(self.name())
            self._skip_annotation("=")
            self.expect("=")
            found = [Evaluation(line, self.assignment(target, "", self._several()))]
        else:
            found = self._evaluation()
        if self.token.text not in (";", "}") and self.token.indent is None:
            raise self.unexpected("; end each statement with ; or a new line")
        return found

    def _starts_a_declaration(self) -> bool:
        following = self.ahead()
        is_array_type = following.text == "[" and self.ahead(2).text == "]"
        return self.starts_a_type() and (
            following.kind == "name" or following.text in ("*", "::", "&") or is_array_type
        )

    def _evaluation(self) -> list[Statement]:
        line = self.token.line
        if self.accept("return"):
            return [Evaluation(line, Several([]) if self.token.text in (";", "}") else self._several(), True)]
        value = self._several()
        if isinstance(value, Several) and all(isinstance(item, Assignment) for item in value.items):
            # C's comma.
            return [Evaluation(line, item) for item in value.items]
        is_for_its_effect = isinstance(value, Assignment) or (
            isinstance(value, Call) and self.ahead().kind != "end" and self.token.text == ";"
        )
        if self._in_a_function and not is_for_its_effect and ("fn" not in self.source.signs or self.token.text != "}"):
            raise error_at(line, "its value is not used; assign it, or return it")
        return [Evaluation(line, value, not is_for_its_effect)]

    def _several(self) -> Expression:
        """An expression, or Python's `a, b` and `a, b = c, d`."""
        items = [self.expression()]
        while self.accept(","):
            items.append(self.expression())
        first = next((place for place, item in enumerate(items) if isinstance(item, Assignment)), 0)
        middle = items[first]
        if isinstance(middle, Assignment) and first and not middle.sign:
            values = middle.value if first == len(items) - 1 else Several([middle.value, *items[first + 1 :]])
            return self.assignment(Several([*items[:first], middle.target]), "", values)
        if (
            len(items) > 1
            and any(isinstance(item, Assignment) for item in items)
            and not all(isinstance(item, Assignment) for item in items)
        ):
            raise error_at(self.token.line, "commas join assignments with other values; write one statement a line")
        return items[0] if len(items) == 1 else Several(items)

    def _definition(self) -> list[Statement]:
        keyword = self.take()
        if self._in_a_function:
            raise error_at(keyword.line, f"{keyword.text} stands inside a function; move it out")
        if keyword.text in _IMPORTS:
            while self.token.indent is None and not self.accept(";"):
                if self.take().text == "=":
                    raise error_at(
                        keyword.line, f"{keyword.text} defines a name here, which is not covered; write typedef"
                    )
        elif keyword.text in ("def", "fn"):
            self._python_function(keyword) if keyword.text == "def" else self._rust_function()
        elif keyword.text == "typedef":
            is_structure = self.token.text == "struct" and "{" in (self.ahead().text, self.ahead(2).text)
            type_name = self._structure(self.take()) if is_structure else self.type_name()
            self.aliases[self.name()] = type_name
        elif keyword.text == "struct":
            self._structure(keyword)
        else:
            while self.token.kind == "name":
                self.take()
            if keyword.text == "class" and self.accept(":"):
                return []
            self.expect("{")
            members = self.block("}")
            self.expect("}")
            return members
        return []

    def _structure(self, keyword: Token) -> TypeName:
        name = self.name() if self.token.kind == "name" else ""
        self.expect("{")
        while not self.accept("}"):
            self.accept("pub")
            members = [self._rust_typed()] if self.ahead().text == ":" else self._c_variables(False)
            for member in (each for each in members if isinstance(each, Declaration)):
                if self.source.fields.setdefault(member.name, member).type != member.type:
                    raise error_at(
                        member.line, f"two structures have a member {member.name}; keep the one that is used"
                    )
            self.accept(";", ",")
        if name and "fn" not in self.source.signs:
            self.aliases[name] = ("struct", name)
        return "struct", name

    def _c_variables(self, is_static: bool) -> list[Statement]:
        """None if it proves to be a function."""
        type_name, found = self._c_type(), list[Statement]()
        while not found or self.accept(","):
            declared = self._declarator(*type_name)
            if not found and self.accept("("):
                if self.token.text == "void" and self.ahead().text == ")":
                    self.take()
                parameters = self.listed(lambda: self._declarator(*self._c_type()), ")")
                # A prototype says nothing that the definition does not.
                if not self.accept(";"):
                    self._add_function(declared.name, parameters, () if declared.has_parts else type_name[0])
                return []
            if declared.is_static:
                raise error_at(declared.line, f"{declared.name} is a second name for a word; use the first name")
            found.append(declared._replace(value=self.expression() if self.accept("=") else None, is_static=is_static))
        return found

    def _c_type(self) -> tuple[TypeName, bool]:
        """With whether it is one of Java's arrays."""
        if not (type_name := self.type_name()):
            raise self.unexpected("; a type such as uint32_t should stand there")
        is_array = self.accept("[")
        if is_array:
            self.expect("]")
            self.source.signs.add("Long")
        return type_name, is_array

    def _declarator(self, type_name: TypeName, has_parts: bool) -> Declaration:
        is_reference, length = self.accept("&"), None
        has_parts |= self.accept("*") or type_name[0] == "struct"
        self.accept(*QUALIFIERS)
        line, name = self.token.line, self.name()
        if self.accept("["):
            self.accept("static")
            has_parts, length = True, None if self.token.text == "]" else self.expression()
            self.expect("]")
        return Declaration(line, name, type_name, None, has_parts, length, is_static=is_reference)

    def _rust_variables(self, is_static: bool) -> list[Statement]:
        self.source.signs.add("let")
        self.accept("let", "const")
        if not self.accept("("):
            declared = self._rust_typed()
            return [declared._replace(value=self.expression() if self.accept("=") else None, is_static=is_static)]
        line, names = self.token.line, self.listed(self._rust_typed, ")")
        self.expect("=")
        # The new variables may have the names of those that the right side reads, so its values go to others first.
        parts = [Place(f"part {place} of a tuple") for place in range(len(names))]
        return [
            *(Declaration(line, part.name, ()) for part in parts),
            Evaluation(line, Assignment(Several(list(parts)), "", self.expression())),
            *(each._replace(value=part) for each, part in zip(names, parts, strict=True)),
        ]

    def _rust_typed(self) -> Declaration:
        """`name`, `name: type` or `&mut self`."""
        has_parts = self.accept("&")
        self.accept("mut")
        declared = Declaration(self.token.line, self.name(), (), None, has_parts)
        if not self.accept(":"):
            return declared
        has_parts = self.accept("&")
        self.accept("mut")
        if not self.accept("["):
            return declared._replace(type=(self.name(),), has_parts=has_parts)
        type_name, length = (self.name(),), self.expression() if self.accept(";") else None
        self.expect("]")
        return declared._replace(type=type_name, has_parts=True, length=length)

    def _rust_function(self) -> None:
        name, result = self.name(), TypeName()
        self.expect("(")
        parameters = self.listed(self._rust_typed, ")")
        if self.accept("->") and self.token.kind == "name":
            result = (self.name(),)
        elif self.token.text != "{":
            self._skip_annotation("{")
        self._add_function(name, parameters, result)

    def _python_function(self, keyword: Token) -> None:
        def parameter() -> Declaration:
            declared = Declaration(self.token.line, self.name(), ())
            if self.token.text == ":":
                self._skip_annotation(",", ")", "=")
            return declared._replace(value=self.expression() if self.accept("=") else None)

        name = self.name()
        self.expect("(")
        parameters = self.listed(parameter, ")")
        if self.token.text == "->":
            self._skip_annotation(":")
        self.expect(":")
        self._add_function(name, parameters, (), indent=keyword.indent or 0)

    def _skip_annotation(self, *ends: str) -> None:
        """For Python's annotations, which change nothing, and the type of a tuple that Rust returns."""
        depth = 0
        while depth or self.token.text not in ends:
            text = self.take().text
            depth += (text in "([") - (text in ")]")
            if "int" in text.lower() and text != "int":
                raise error_at(self.token.line, f"{text} wraps by its own rules; use int with masks")

    def _add_function(self, name: str, parameters: list[Declaration], result: TypeName, indent: int = -1) -> None:
        if name in self.source.functions or self._in_a_function:
            raise error_at(self.token.line, f"{name} is defined twice, or inside a function")
        self._in_a_function, self._shared = True, set()
        self.own_names, self.own_assigned = {each.name for each in parameters}, set()
        if indent < 0:
            self.expect("{")
        body = self.block("}" if indent < 0 else "", indent)
        if indent < 0:
            self.expect("}")
        self.source.functions[name] = Function(name, parameters, result, body, self._shared, self.own_assigned)
        self._in_a_function, self.own_names = False, set()
