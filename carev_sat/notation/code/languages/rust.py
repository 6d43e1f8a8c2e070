"""Rust, which widens nothing."""

from __future__ import annotations

from carev_sat.notation.code.languages.wrapping import Language, Type, Typed, Value
from carev_sat.notation.code.syntax import Number


class Rust(Language):
    """As a release build, where `+` and `*` wrap."""

    title = "Rust"

    def literal(self, number: Number) -> Value:
        # The parser reads 010 as octal, as C does. In Rust it is ten.
        if number.text[0] == "0" and number.text[1:2].isdecimal():
            number = number._replace(value=int(f"{number.value:o}"))
        if number.suffix and (suffixed := self.type_of((number.suffix,))):
            return self.converted(number.value, suffixed)
        return number.value

    def cast(self, value: Value, to: Type, is_a_literal: bool) -> Typed:
        """Only a bare literal takes the type that it is cast to. So `(1 << 31) as u64` is negative."""
        if isinstance(value, int) and not is_a_literal and not -(2**31) <= value < 2**31:
            raise self.error("Rust may work this constant out as an i32", mend="give a literal its type, as in 1u64")
        return super().cast(value, to, is_a_literal)

    def unary(self, sign: str, value: Value) -> Value:
        if sign == "!":
            return super().unary("~", value)
        return super().unary(sign, value)

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if sign == ">>>":
            raise self.error("Rust has no >>>", mend="write >> on an unsigned type")
        return super().shift(sign, a, amount)
