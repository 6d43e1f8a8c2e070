"""Writing a program on words, one of its pieces, or code that has no size yet."""

from functools import lru_cache
from typing import Any

from carev_sat.model.maps.program import PieceMap, ProgramMap
from carev_sat.notation.code import writing
from carev_sat.notation.code.unsized import UnsizedProgram
from carev_sat.notation.writers.base import Writer
from carev_sat.runtime.display import shortened
from carev_sat.runtime.messages import Text


class PieceWriter(Writer[PieceMap]):
    def text(self) -> str:
        return _function(self.map)

    def formula_text(self) -> str:
        return self.text()

    def description(self) -> str:
        statements = self.text().partition("{ ")[2].removesuffix(" }")
        return shortened(statements, 160)


class ProgramWriter(PieceWriter):
    map: ProgramMap

    def description(self) -> str:
        words = shortened(", ".join(self.map.word_names))
        return f"program on {words} ({self.map.program.bits} bits): {super().description()}"

    def how_it_was_read(self, title: str) -> str:
        if self.map.leaves_output_out:
            return f"{title} in {self.map.language}, with its returned output left out"
        return f"{title} in {self.map.language}"

    def json(self) -> dict[str, Any]:
        return super().json() | {
            "words": list(self.map.word_names),
            "language": self.map.language,
            "output_left_out": self.map.leaves_output_out,
        }


class UnsizedWriter(Writer[UnsizedProgram]):
    def text(self) -> str:
        """What it means depends on the size, so only its tokens can be written out."""
        return f"code: {self.map.text}"

    def description(self) -> str:
        return "program on words of n bits"

    def asking_for_a_size(self) -> Text:
        return self.map.why_it_needs_a_size


# A result asks for its program's text several times, and a long program is slow to write.
@lru_cache(maxsize=16)
def _function(found: PieceMap) -> str:
    return writing.Writer(found.word_names, found.program.bits).whole([[piece] for piece in found.pieces])
