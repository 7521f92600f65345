"""Draws gaps against time as SVG, with a panel for each case."""

from collections.abc import Iterator
from html import escape
from math import log10

from runner import Gaps

WIDTH, HEIGHT, LEFT, TOP, BELOW = 300, 170, 60, 30, 45
COLUMNS = 2
COLOUR = "#0072b2"
# The powers of ten that the axis spans, in percent. Smaller gaps and proofs lie on its foot.
LOWEST, HIGHEST = -3, 1


def height(percent: float) -> float:
    power = min(HIGHEST, log10(max(percent, 10**LOWEST)))
    return HEIGHT * (HIGHEST - power) / (HIGHEST - LOWEST)


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {style}>{escape(words)}</text>'


def panel(name: str, gaps: Gaps, seconds: int) -> Iterator[str]:
    yield text(0, -10, name, 'font-weight="bold"')
    for power in range(LOWEST, HIGHEST + 1):
        y = height(10**power)
        yield f'<path d="M0 {y:.0f}H{WIDTH}" stroke="#ddd"/>'
        yield text(-6, y + 4, f"{10**power:g}%", 'text-anchor="end"')
    for tick in range(0, seconds + 1, max(1, seconds // 6)):
        yield text(WIDTH * tick / seconds, HEIGHT + 18, f"{tick} s", 'text-anchor="middle"')
    points = [(round(WIDTH * min(1, time / seconds)), round(height(percent))) for time, percent in gaps]
    steps = "".join(f"H{x}V{y}" for x, y in dict.fromkeys(points))
    yield f'<path d="M{points[0][0]} {points[0][1]}{steps}" fill="none" stroke="{COLOUR}" stroke-width="2"/>'
    yield f'<circle cx="{points[-1][0]}" cy="{points[-1][1]}" r="3" fill="{COLOUR}"/>'


def gaps_against_time(panels: dict[str, Gaps], seconds: int) -> str:
    across, down = LEFT + WIDTH + 20, TOP + HEIGHT + BELOW
    size = f"0 0 {COLUMNS * across} {-(-len(panels) // COLUMNS) * down}"
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{size}" font-family="sans-serif" font-size="12">']
    parts += ["<title>The proved gap against time</title>", '<rect width="100%" height="100%" fill="#fff"/>']
    for index, (name, gaps) in enumerate(panels.items()):
        corner = f"{index % COLUMNS * across + LEFT} {index // COLUMNS * down + TOP}"
        parts += [f'<g transform="translate({corner})">', *panel(name, gaps, seconds), "</g>"]
    return "\n".join([*parts, "</svg>", ""])
