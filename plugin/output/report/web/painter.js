// Draws strokes as shaded rods: with WebGL, or slowly and flat where a browser has none.

import { css } from "./colours.js";
import { strokeSize, widthsIn } from "./strokes.js";
import { extent, norm } from "./structure.js";

/**
 * @typedef {import("./strokes.js").Strokes} Layer
 * @typedef {object} Painter
 * @property {(layers: Layer[]) => void} load Each layer covers those before it
 * @property {(camera: import("./camera.js").Camera, amplitude: number) => void} paint
 */

// A stroke is two triangles that face the eye and have room for round ends. Its numbers are four
// texels of a texture: unlike instancing, that is quick even where WebGL runs in software.
const vertexShader = `#version 300 es
uniform highp sampler2D strokes;
uniform mat3 axes;
uniform vec3 target, toClip;
uniform float scale, amplitude, widest, thinnest;
out vec2 place;
flat out vec2 size;
flat out vec3 paint;

vec3 seen(vec3 point, vec3 moves) {
  return (point + amplitude * moves - target) * axes * vec3(scale, scale, 1.0);
}

vec4 texel(int k) {
  int index = 4 * (gl_VertexID / 6) + k, width = textureSize(strokes, 0).x;
  return texelFetch(strokes, ivec2(index % width, index / width), 0);
}

void main() {
  vec4 p = texel(0), q = texel(1), r = texel(2), look = texel(3);
  vec3 a = seen(p.xyz, vec3(q.zw, r.x)), b = seen(vec3(p.w, q.xy), r.yzw);
  float radius = max(widest * look.x, thinnest) / 2.0, span = distance(a.xy, b.xy);
  vec2 along = span > 1e-4 ? (b.xy - a.xy) / span : vec2(1.0, 0.0);
  int corner = gl_VertexID % 3 + gl_VertexID / 3 % 2;
  bool atEnd = corner > 1;
  place = vec2(atEnd ? span + radius : -radius, corner % 2 == 0 ? radius : -radius);
  size = vec2(span, radius);
  paint = look.yzw / 255.0;
  vec2 pixel = a.xy + place.x * along + place.y * vec2(-along.y, along.x);
  gl_Position = vec4(vec3(pixel, atEnd ? b.z : a.z) * toClip, 1.0);
}`;

const fragmentShader = `#version 300 es
precision highp float;
in vec2 place;
flat in vec2 size;
flat in vec3 paint;
out vec4 pixel;

void main() {
  float beyond = place.x - clamp(place.x, 0.0, size.x);
  if (beyond != 0.0 && length(vec2(beyond, place.y)) > size.y) discard;
  float across = place.y / size.y;
  float facing = sqrt(max(1.0 - across * across, 0.0));
  vec3 shaded = paint * (0.62 + 0.38 * facing) + 0.07 * pow(facing, 8.0);
  pixel = vec4(mix(paint, shaded, smoothstep(0.7, 3.0, size.y)), 1.0);
}`;

/** @param {WebGL2RenderingContext} gl */
function linkProgram(gl) {
  const program = /** @type {WebGLProgram} */ (gl.createProgram());
  for (const [type, source] of new Map([
    [gl.VERTEX_SHADER, vertexShader],
    [gl.FRAGMENT_SHADER, fragmentShader],
  ])) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(type));
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) {
    throw new Error(`the shaders do not link: ${gl.getProgramInfoLog(program)}`);
  }
  return program;
}

/**
 * @param {WebGL2RenderingContext} gl
 * @returns {Painter}
 */
function webglPainter(gl) {
  const program = linkProgram(gl);
  gl.useProgram(program);
  gl.enable(gl.DEPTH_TEST);
  gl.clearColor(1, 1, 1, 1);
  /** @param {string} name */
  const uniform = (name) => gl.getUniformLocation(program, name);
  /** @type {{texture: WebGLTexture|null, count: number}[]} */
  let loaded = [];

  /** @param {Layer} layer */
  function upload({ values, count }) {
    const width = Math.min(gl.getParameter(gl.MAX_TEXTURE_SIZE), 4096);
    const height = Math.ceil((count * strokeSize) / (4 * width));
    const texels = new Float32Array(4 * width * height);
    texels.set(values.subarray(0, count * strokeSize));
    const texture = gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, width, height, 0, gl.RGBA, gl.FLOAT, texels);
    return { texture, count };
  }

  return {
    load(layers) {
      for (const { texture } of loaded) gl.deleteTexture(texture);
      loaded = layers.filter(({ count }) => count > 0).map(upload);
    },
    paint(camera, amplitude) {
      const { widest, thinnest } = widthsIn(camera);
      const depth = 2 * norm(extent) + norm(camera.target);
      gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
      gl.uniformMatrix3fv(uniform("axes"), false, camera.axes.flat());
      gl.uniform3fv(uniform("target"), camera.target);
      gl.uniform3f(uniform("toClip"), 2 / camera.width, -2 / camera.height, -1 / depth);
      for (const [name, value] of Object.entries({
        scale: camera.scale,
        amplitude,
        widest,
        thinnest,
      })) {
        gl.uniform1f(uniform(name), value);
      }
      gl.clear(gl.COLOR_BUFFER_BIT);
      // What lies in one plane is drawn in order, since rounding would decide between equal depths.
      const inDepth = extent.some((size, i) => size * Math.abs(camera.axes[2][i]) > 1e-6 * depth);
      for (const { texture, count } of loaded) {
        gl.clear(gl.DEPTH_BUFFER_BIT);
        gl.depthFunc(inDepth ? gl.LEQUAL : gl.ALWAYS);
        gl.bindTexture(gl.TEXTURE_2D, texture);
        gl.drawArrays(gl.TRIANGLES, 0, 6 * count);
      }
    },
  };
}

/**
 * @param {CanvasRenderingContext2D} pen
 * @returns {Painter}
 */
function canvasPainter(pen) {
  /** @type {Layer[]} */
  let loaded = [];
  return {
    load(layers) {
      loaded = layers;
    },
    paint(camera, amplitude) {
      pen.setTransform(
        pen.canvas.width / camera.width,
        0,
        0,
        pen.canvas.height / camera.height,
        0,
        0,
      );
      pen.fillStyle = "#fff";
      pen.fillRect(0, 0, camera.width, camera.height);
      pen.lineCap = "round";
      for (const layer of loaded) {
        const seen = Array.from({ length: layer.count }, (_, i) => ({
          i,
          ...layer.seen(i, camera, amplitude),
        }));
        seen.sort((a, b) => a.from[2] + a.to[2] - b.from[2] - b.to[2]);
        for (const { i, from, to, width } of seen) {
          pen.strokeStyle = css(layer.colour(i));
          pen.lineWidth = width;
          pen.beginPath();
          pen.moveTo(from[0], from[1]);
          pen.lineTo(to[0], to[1]);
          pen.stroke();
        }
      }
    },
  };
}

/** @param {HTMLCanvasElement} canvas */
export function painterFor(canvas) {
  // The picture is kept, so that it can be copied.
  const gl = canvas.getContext("webgl2", { preserveDrawingBuffer: true });
  return gl
    ? webglPainter(gl)
    : canvasPainter(/** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d")));
}
