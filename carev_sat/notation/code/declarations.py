"""The grammar of a variable or a parameter with its type, as C, Java, Rust and Python write it."""

from __future__ import annotations

from typing import NamedTuple

from carev_sat.notation.code.expressions import QUALIFIERS, ExpressionParser
from carev_sat.notation.code.syntax import Declaration, Evaluation, Statement
from carev_sat.notation.expressions.syntax import Assignment, Place, Several, TypeName


class CType(NamedTuple):
    """Java writes the brackets of an array after the type, as in `long[] s`."""

    name: TypeName
    is_array: bool


class DeclarationParser(ExpressionParser):
    def with_value(self, declared: Declaration) -> Declaration:
        """Take the `= value` of a declaration, if it has one."""
        if self.cursor.accept("="):
            return declared._replace(value=self.expression())
        return declared

    # C and Java.

    def starts_a_c_declaration(self) -> bool:
        following = self.cursor.peek(1)
        is_array_type = following.kind == "[" and self.cursor.peek(2).kind == "]"
        return self.starts_a_type() and (following.kind in ("name", "*", "::", "&") or is_array_type)

    def c_type(self) -> CType:
        type_name = self.type_name()
        if not type_name:
            raise self.cursor.unexpected("a type such as uint32_t")
        if not self.cursor.accept("["):
            return CType(type_name, is_array=False)
        self.cursor.expect("]")
        # It shows the language as surely as a call of Java's class Long does.
        self.source.signs.add("Long")
        return CType(type_name, is_array=True)

    def c_declarator(self, c_type: CType) -> Declaration:
        """Take `x`, `*x`, `&x` or `x[4]`. A reference outlasts the call, so it counts as static."""
        cursor = self.cursor
        is_reference = bool(cursor.accept("&"))
        is_pointer = bool(cursor.accept("*"))
        has_parts = c_type.is_array or is_pointer or c_type.name[0] == "struct"
        cursor.accept_word(*QUALIFIERS)
        line = cursor.token.line
        name = cursor.name()
        length = None
        if cursor.accept("["):
            has_parts = True
            cursor.accept_word("static")
            if cursor.kind != "]":
                length = self.expression()
            cursor.expect("]")
        return Declaration(line, name, c_type.name, None, has_parts, length, is_static=is_reference)

    def c_parameters(self) -> list[Declaration]:
        """Take them and the closing bracket."""
        cursor = self.cursor
        if cursor.token.text == "void" and cursor.peek(1).kind == ")":
            cursor.pop()
        return cursor.listed(lambda: self.c_declarator(self.c_type()), ")")

    # Rust.

    def rust_variables(self, is_static: bool) -> list[Statement]:
        """Take `let x = ...` or `let (a, b) = ...`, or the same for a constant or a static variable."""
        cursor = self.cursor
        self.source.signs.add("let")
        cursor.accept_word("let", "const")
        if not cursor.accept("("):
            return [self.with_value(self.rust_variable())._replace(is_static=is_static)]
        line = cursor.token.line
        variables = cursor.listed(self.rust_variable, ")")
        cursor.expect("=")
        # The new variables may have the names of those that the right side reads, so its values go to others first.
        parts = [Place(f"part {index} of a tuple") for index in range(len(variables))]
        return [
            *(Declaration(line, part.name, ()) for part in parts),
            Evaluation(line, Assignment(Several(list(parts)), "", self.expression())),
            *(variable._replace(value=part) for variable, part in zip(variables, parts, strict=True)),
        ]

    def rust_variable(self) -> Declaration:
        """Take `name`, `name: type` or `&mut self`."""
        cursor = self.cursor
        is_borrowed = self._took_a_borrow()
        line = cursor.token.line
        name = cursor.name()
        if not cursor.accept(":"):
            return Declaration(line, name, (), has_parts=is_borrowed)
        is_borrowed = self._took_a_borrow()
        if not cursor.accept("["):
            return Declaration(line, name, (cursor.name(),), has_parts=is_borrowed)
        type_name = (cursor.name(),)
        length = self.expression() if cursor.accept(";") else None
        cursor.expect("]")
        return Declaration(line, name, type_name, has_parts=True, length=length)

    def _took_a_borrow(self) -> bool:
        """Take `&`, `mut`, both or neither, and return whether there was a `&`."""
        is_borrowed = bool(self.cursor.accept("&"))
        self.cursor.accept_word("mut")
        return is_borrowed

    # Python.

    def python_parameter(self) -> Declaration:
        line = self.cursor.token.line
        name = self.cursor.name()
        if self.cursor.kind == ":":
            self.skip_annotation(",", ")", "=")
        return self.with_value(Declaration(line, name, ()))

    def skip_annotation(self, *ends: str) -> None:
        """Skip one of Python's annotations, which change nothing, or the type of a tuple that Rust returns."""
        cursor = self.cursor
        depth = 0
        while depth != 0 or cursor.kind not in ends:
            if cursor.kind == "end":
                raise cursor.out_of_place()
            token = cursor.pop()
            if token.kind in ("(", "["):
                depth += 1
            elif token.kind in (")", "]"):
                depth -= 1
            if "int" in token.text.lower() and token.text != "int":
                raise cursor.error(f"{token.text} wraps by its own rules", "use int with masks")
