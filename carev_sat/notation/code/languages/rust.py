"""Rust, which widens nothing."""

from __future__ import annotations

from carev_sat.notation.code.languages.wrapping import Language, Type, Typed, Value
from carev_sat.notation.code.syntax import Number


class Rust(Language):
    """As a release build, where `+` and `*` wrap."""

    title = "Rust"

    def literal(self, number: Number) -> Value:
        if number.text[0] == "0" and number.text[1:2].isdecimal():
            number = number._replace(value=int(f"{number.value:o}"))
        to = self.type_of((number.suffix,) if number.suffix else ())
        return self.converted(number.value, to) if to else number.value

    def cast(self, value: Value, to: Type, is_a_literal: bool) -> Typed:
        """Only a bare literal takes the type that it is cast to. So `(1 << 31) as u64` is negative."""
        if isinstance(value, int) and not is_a_literal and not -(2**31) <= value < 2**31:
            raise self.error("Rust may work this constant out as an i32; give a literal its type, as in 1u64")
        return super().cast(value, to, is_a_literal)

    def unary(self, sign: str, value: Value) -> Value:
        return super().unary("~" if sign == "!" else sign, value)

    def shift(self, sign: str, a: Value, amount: Value) -> Value:
        if sign == ">>>":
            raise self.error("Rust has no >>>; write >> on an unsigned type")
        return super().shift(sign, a, amount)
