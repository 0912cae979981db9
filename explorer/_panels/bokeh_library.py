"""BokehJS, from the installed package and never from a CDN, with our tuning and `Bokeh.Motion`."""

from pathlib import Path

from bokeh.util.paths import static_path

_HERE = Path(__file__).parent


def library() -> str:
    """A function body that sets `this.Bokeh`. The core is enough: WebGL gains nothing without a GPU."""
    parts = [
        (static_path() / "js" / "bokeh.min.js").read_text(encoding="utf-8"),
        (_HERE / "bokeh_tuning.js").read_text(encoding="utf-8"),
        f"{_default_export('painting.js')}(this.Bokeh)",
        f"this.Bokeh.Motion = {_default_export('motion.js')};",
    ]
    return "\n;".join(parts)


def _default_export(name: str) -> str:
    """An expression for what a module of ours exports."""
    module = (_HERE / name).read_text(encoding="utf-8")
    return f"(() => {{\n{module.replace('export default', 'return')}}})()"
