//! Line charts in SVG, which the page's style colours.

pub(super) const WIDTH: f64 = 420.0;
const HEIGHT: f64 = 280.0;
const LEFT: f64 = 58.0;
const RIGHT: f64 = WIDTH - 14.0;
const TOP: f64 = 8.0;
const BOTTOM: f64 = HEIGHT - 44.0;

pub(super) struct ChartAxis {
    title: &'static str,
    is_logarithmic: bool,
    ends: [f64; 2],
    ticks: Vec<f64>,
}

impl ChartAxis {
    pub fn linear(title: &'static str, ends: [f64; 2], ticks: &[f64]) -> Self {
        Self { title, is_logarithmic: false, ends, ticks: ticks.into() }
    }

    /// From the first tick to the last.
    pub fn logarithmic(title: &'static str, ticks: &[f64]) -> Self {
        Self { title, is_logarithmic: true, ends: [ticks[0], ticks[ticks.len() - 1]], ticks: ticks.into() }
    }

    /// Where `value` lies between two places. Far outside, it is only kept from being huge.
    fn place(&self, value: f64, [from, to]: [f64; 2]) -> f64 {
        let [low, high, value] =
            [self.ends[0], self.ends[1], value].map(|x| if self.is_logarithmic { x.ln() } else { x });
        from + (to - from) * ((value - low) / (high - low)).clamp(-20.0, 20.0)
    }

    fn label(&self, tick: f64) -> String {
        if self.is_logarithmic && tick < 1.0 { format!("{tick:e}") } else { tick.to_string() }
    }
}

pub(super) struct Chart {
    pub id: &'static str,
    pub title: &'static str,
    pub caption: &'static str,
    pub x: ChartAxis,
    pub y: ChartAxis,
}

impl Chart {
    /// A line through those of the points that are finite.
    pub fn curve(&self, class: &str, points: impl Iterator<Item = (f64, f64)>) -> String {
        let place =
            |(x, y)| format!("{:.1},{:.1}", self.x.place(x, [LEFT, RIGHT]), self.y.place(y, [BOTTOM, TOP]));
        match points.filter(|(_, y)| y.is_finite()).map(place).collect::<Vec<_>>().join(" ") {
            points if points.is_empty() => points,
            points => format!("<polyline class=\"curve {class}\" points=\"{points}\"/>"),
        }
    }

    /// The figure, with its axes around `curves`.
    pub fn figure(&self, curves: &str) -> String {
        let Self { id, title, caption, x, y } = self;
        let mut axes = String::new();
        for &tick in &x.ticks {
            let at = x.place(tick, [LEFT, RIGHT]);
            axes += &format!("<path class=\"grid\" d=\"M{at:.1} {TOP}V{BOTTOM}\"/>");
            axes += &text([at, BOTTOM + 17.0], "middle", &x.label(tick));
        }
        for &tick in &y.ticks {
            let at = y.place(tick, [BOTTOM, TOP]);
            axes += &format!("<path class=\"grid\" d=\"M{LEFT} {at:.1}H{RIGHT}\"/>");
            axes += &text([LEFT - 6.0, at + 4.0], "end", &y.label(tick));
        }
        axes += &text([(LEFT + RIGHT) / 2.0, HEIGHT - 7.0], "middle", x.title);
        axes += &format!(
            "<g transform=\"rotate(-90)\">{}</g>",
            text([-(TOP + BOTTOM) / 2.0, 12.0], "middle", y.title)
        );
        let width = RIGHT - LEFT;
        let height = BOTTOM - TOP;
        // The inner picture clips the curves.
        format!(
            "<figure id=\"{id}\"><figcaption><b>{title}.</b> {caption}</figcaption>\n\
             <svg viewBox=\"0 0 {WIDTH} {HEIGHT}\" role=\"img\" aria-label=\"{title}\">{axes}\n\
             <svg x=\"{LEFT}\" y=\"{TOP}\" width=\"{width}\" height=\"{height}\" viewBox=\"{LEFT} {TOP} {width} {height}\">\n\
             {curves}</svg></svg></figure>\n"
        )
    }
}

/// A label, which must be markup already.
pub(super) fn text([x, y]: [f64; 2], anchor: &str, label: &str) -> String {
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{label}</text>")
}
