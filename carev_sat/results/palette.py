"""Colours for states and outputs that colour-blind readers can tell apart."""

# Okabe and Ito's palette.
BLUE, ORANGE, GREEN, PURPLE, SKY, VERMILION, YELLOW = OKABE_ITO = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#CC79A7",
    "#56B4E9",
    "#D55E00",
    "#F0E442",
)
PAPER, INK = "#F7F7F7", "#000000"
_LIGHTEST, _DARKEST = (255, 244, 170), (0, 32, 77)


def state_colours(states: int) -> list[tuple[str, str]]:
    """A fill for each state, with a colour for text on it. Many states differ by lightness alone."""
    fills = [PAPER, *OKABE_ITO][:states]
    if len(fills) < states:
        fills = [_blend(state / (states - 1)) for state in range(states)]
    return [(fill, INK if int(fill[3:5], 16) > 120 else "#FFFFFF") for fill in fills]


def _blend(share: float) -> str:
    channels = (round(light + (dark - light) * share) for light, dark in zip(_LIGHTEST, _DARKEST, strict=True))
    return "#" + bytes(channels).hex()
