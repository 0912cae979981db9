// Spares BokehJS work at each paint, by replacing methods of its view of a glyph renderer.

/**
 * @typedef {{ paint(ctx: CanvasRenderingContext2D, indices: number[]): void }} GlyphView
 * @typedef {{ canvas: HTMLCanvasElement, placing: string }} Bitmap
 * @typedef {object} RendererView
 * @property {{ glyph: object, tags: unknown[] }} model
 * @property {GlyphView} glyph
 * @property {{ frame: { bbox: { args: number[] } } }} plot_view
 * @property {Record<"x_source" | "y_source", { start: number, end: number }>} coordinates
 * @property {(model: object) => Promise<GlyphView>} build_glyph_view
 * @property {(ctx: CanvasRenderingContext2D) => void} _paint
 * @property {() => void} update_position
 */

const UPKEEP = ["set_base", "set_data", "set_visuals", "after_visuals", "after_lazy_visuals", "map_data", "remove"];

/**
 * Bokeh keeps four more copies of each glyph up to date: selected, not selected, muted and thinned for panning.
 * Ours look the same in all those states, so each copy is a stand-in that lets the glyph itself paint.
 * @param {RendererView} renderer the prototype
 */
function keepOneGlyph(renderer) {
  const build = renderer.build_glyph_view;
  const idle = Object.fromEntries(UPKEEP.map((name) => [name, () => {}]));
  renderer.build_glyph_view = async function (model) {
    if (model === this.model.glyph) return build.call(this, model);
    return Object.assign(Object.create(this.glyph), idle, { paint: this.glyph.paint.bind(this.glyph) });
  };
}

/**
 * A renderer tagged "backdrop" never changes, so it is drawn once for each size and zoom, and then copied.
 * @param {RendererView} renderer the prototype
 */
function copyBackdrops(renderer) {
  const paint = renderer._paint;
  /** @type {WeakMap<RendererView, Bitmap>} */
  const bitmaps = new WeakMap();
  renderer._paint = function (ctx) {
    if (!this.model.tags.includes("backdrop")) return paint.call(this, ctx);
    const { width, height } = ctx.canvas;
    const { x_source: x, y_source: y } = this.coordinates;
    const placing = String([width, height, this.plot_view.frame.bbox.args, x.start, x.end, y.start, y.end]);
    let bitmap = bitmaps.get(this);
    if (bitmap?.placing !== placing) {
      bitmap = { canvas: Object.assign(bitmap?.canvas ?? document.createElement("canvas"), { width, height }), placing };
      bitmaps.set(this, bitmap);
      const own = /** @type {CanvasRenderingContext2D} */ (bitmap.canvas.getContext("2d"));
      own.setTransform(ctx.getTransform());
      paint.call(this, own);
    }
    if (!width || !height) return;
    ctx.save();
    ctx.resetTransform();
    ctx.drawImage(bitmap.canvas, 0, 0);
    ctx.restore();
  };
}

/** @param {{ require(name: string): { GlyphRendererView: { prototype: RendererView } } }} bokeh */
export default function lightenPainting(bokeh) {
  const renderer = bokeh.require("models/renderers/glyph_renderer").GlyphRendererView.prototype;
  keepOneGlyph(renderer);
  copyBackdrops(renderer);
  // Bokeh moves an empty element over each glyph's bounds, and the next text then waits for styles to be worked out.
  renderer.update_position = () => {};
}
