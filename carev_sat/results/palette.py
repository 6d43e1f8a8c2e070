"""Colours for states and outputs that colour-blind readers can tell apart."""

# Okabe and Ito's palette.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
VERMILION = "#D55E00"
YELLOW = "#F0E442"
OKABE_ITO = (BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, YELLOW)

PAPER = "#F7F7F7"
INK = "#000000"
_WHITE = "#FFFFFF"
# The ends of the scale for many states, as red, green and blue.
_LIGHTEST = (255, 244, 170)
_DARKEST = (0, 32, 77)
# Green is most of a colour's lightness. A fill with more of it than this takes dark text.
_MOST_GREEN_OF_A_DARK_FILL = 120


def state_colours(states: int) -> list[tuple[str, str]]:
    """Returns a fill for each state, with a colour for text on it. Many states differ by lightness alone."""
    fills = [PAPER, *OKABE_ITO][:states]
    if len(fills) < states:
        fills = [_blend(state / (states - 1)) for state in range(states)]
    return [(fill, _text_colour_on(fill)) for fill in fills]


def _text_colour_on(fill: str) -> str:
    _, green, _ = bytes.fromhex(fill.removeprefix("#"))
    return INK if green > _MOST_GREEN_OF_A_DARK_FILL else _WHITE


def _blend(share: float) -> str:
    channels = (round(light + (dark - light) * share) for light, dark in zip(_LIGHTEST, _DARKEST, strict=True))
    return "#" + bytes(channels).hex()
