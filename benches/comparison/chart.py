"""The ratios to the peers, as bars on a logarithmic scale."""

import math
from collections.abc import Sequence
from html import escape

from .bench import Figure

WIDTH, LEFT, RIGHT, TOP, ROW = 860, 300, 130, 56, 26
LEAST = 0.5


def chart(figures: Sequence[Figure]) -> str:
    most = max(2.0, *(max(figure.value, figure.at_least or 0) for figure in figures))
    bottom = TOP + ROW * len(figures)

    def x(ratio: float) -> float:
        return round(LEFT + (WIDTH - LEFT - RIGHT) * math.log(max(ratio, LEAST) / LEAST, most / LEAST), 1)

    def text(left: float, y: float, words: str, anchor: str = "start") -> str:
        return f'<text x="{left:g}" y="{y}" text-anchor="{anchor}">{escape(words)}</text>'

    title = "mepde's speed over that of the fastest peer. A black tick marks the target."
    parts = [
        f"<title>{title}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        text(16, 28, title),
    ]
    for tick in (10**power for power in range(int(math.log10(most)) + 1)):
        parts += [
            f'<path d="M{x(tick)} {TOP - 6}V{bottom}" stroke="#ccc"/>',
            text(x(tick), bottom + 18, f"{tick}×", "middle"),
        ]
    for row, figure in enumerate(figures):
        y, (start, end), target = TOP + ROW * row, sorted([x(1), x(figure.value)]), x(figure.at_least or 1)
        colour = "#2b7bba" if figure.is_met else "#e08a2e"
        parts += [
            text(LEFT - 8, y + 14, figure.name, "end"),
            f'<rect x="{start}" y="{y + 2}" width="{end - start:.1f}" height="16" fill="{colour}"/>',
            f'<path d="M{target} {y - 1}v22" stroke="black" stroke-width="2"/>' * bool(figure.at_least),
            text(
                max(end, target) + 8,
                y + 14,
                f"{figure.value:.{1 if figure.value < 100 else 0}f}× {figure.peer}",
            ),
        ]
    frame = f'viewBox="0 0 {WIDTH} {bottom + 32}" font-family="sans-serif" font-size="13"'
    return "\n".join([f'<svg xmlns="http://www.w3.org/2000/svg" {frame}>', *parts, "</svg>\n"])
