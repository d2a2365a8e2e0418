// Draws the scene that _scene.py describes, and lets the reader turn it and choose a mode.
// The points are sent to WebGL once for each mode. A frame then changes only a few numbers.
"use strict";

const PERIOD = 1600; // milliseconds for one cycle, whatever the mode's frequency
const DEGREES_PER_PIXEL = 0.5;
const DEGREES_PER_KEY = 10;

const find = (selector) => document.querySelector(selector);
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));
const bytes = (base64) => Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));

const scene = JSON.parse(find("#scene").textContent);
const stage = find("#stage");

// ---- The view. The structure spins about its vertical axis, and tilts towards the reader.

const firstView = new DOMMatrix([...scene.view.flatMap((row) => [...row, 0]), 0, 0, 0, 1]);
const firstSlope = Math.asin(firstView.transformPoint(new DOMPoint(...scene.vertical)).z);
const firstTilt = (firstSlope * 180) / Math.PI;
const view = { spin: 0, tilt: firstTilt, zoom: 1 };
const bounds = boundsAtRest();

function boundsAtRest() {
  const rest = new Int16Array(bytes(scene.rest).buffer);
  const up = scene.vertical.indexOf(1);
  let radius = 0, height = 0, sphere = 0;
  for (let k = 0; k < rest.length; k += 3) {
    const point = Array.from(rest.subarray(k, k + 3), (part) => part / 32767);
    sphere = Math.max(sphere, Math.hypot(...point));
    height = Math.max(height, Math.abs(point[up]));
    radius = Math.max(radius, Math.hypot(...point.filter((_, axis) => axis !== up)));
  }
  return { radius, height, sphere };
}

function rotation() {
  return new DOMMatrix()
    .rotateAxisAngle(1, 0, 0, view.tilt - firstTilt)
    .multiply(firstView)
    .rotateAxisAngle(...scene.vertical, view.spin);
}

// Return the pixels for a unit of length at which the moving structure fits, however it is spun.
function fittingScale(width, height) {
  const { radius, sphere } = bounds, margin = scene.reach + 0.02;
  const above = (slope) => radius * Math.abs(Math.sin(slope)) + bounds.height * Math.cos(slope);
  const top = Math.min(sphere, Math.max(above(firstSlope), above((view.tilt * Math.PI) / 180)));
  return Math.min(width / (radius + margin), height / (top + margin)) / 2;
}

function changeView({ spin = 0, tilt = 0, zoom = 1 }) {
  view.spin += spin;
  view.tilt = clamp(view.tilt + tilt, -90, 90);
  view.zoom = clamp(view.zoom * zoom, 0.5, 8);
  const turned = rotation().toFloat32Array();
  document.querySelectorAll("svg g").forEach(({ children: [line, name] }, axis) => {
    const right = turned[4 * axis], down = -turned[4 * axis + 1];
    line.setAttribute("x2", 24 * right);
    line.setAttribute("y2", 24 * down);
    name.setAttribute("x", 32 * right);
    name.setAttribute("y", 32 * down);
  });
  requestFrame();
}

function resetView() {
  changeView({ spin: -view.spin, tilt: firstTilt - view.tilt, zoom: 1 / view.zoom });
}

// ---- Drawing

const VERTEX_SHADER = `
  layout(location = 0) in vec3 rest;
  layout(location = 1) in vec3 move;
  uniform mat4 rotation;
  uniform vec2 halfCanvas, shift; // in pixels
  uniform float scale, amplitude, reach, lift, width;
  uniform bool bySign;
  uniform vec3 colors[5];
  out vec3 color;
  out float nearness; // in pixels, so that its derivatives are the slopes of a face
  void main() {
    vec3 now = amplitude * move;
    vec3 seen = mat3(rotation) * (rest + reach * now);
    gl_Position = vec4((scale * seen.xy + shift) / halfCanvas, -0.5 * (seen.z + lift), 1.0);
    gl_PointSize = width;
    nearness = scale * seen.z;
    color = colors[0];
    #ifdef SURFACE
      float level = 4.0 * (bySign ? 0.5 + 0.5 * now.z : length(now));
      vec4 parts = clamp(level - vec4(0.0, 1.0, 2.0, 3.0), 0.0, 1.0);
      color = mix(mix(color, colors[1], parts[0]), colors[2], parts[1]);
      color = mix(mix(color, colors[3], parts[2]), colors[4], parts[3]);
    #endif
  }`;

const FRAGMENT_SHADER = `
  precision highp float;
  in vec3 color;
  in float nearness;
  out vec4 pixel;
  void main() {
    pixel = vec4(color, 1.0);
    #ifdef SURFACE
      vec3 normal = normalize(vec3(-dFdx(nearness), -dFdy(nearness), 1.0));
      pixel.rgb *= 0.68 + 0.32 * abs(dot(normal, vec3(-0.48, 0.36, 0.8)));
    #endif
    #ifdef OUTSIDE
      vec2 p = 2.0 * gl_PointCoord - 1.0;
      if (OUTSIDE) discard;
    #endif
  }`;

// Each kind of layer has a primitive, and a line that adapts the shaders to it.
const KINDS = {
  triangles: ["TRIANGLES", "#define SURFACE"],
  lines: ["LINES", ""],
  squares: ["POINTS", ""],
  wedges: ["POINTS", "#define OUTSIDE 2.0 * abs(p.x) > 1.0 + p.y"],
  diamonds: ["POINTS", "#define OUTSIDE abs(p.x) + abs(p.y) > 1.0"],
  discs: ["POINTS", "#define OUTSIDE length(p) > 1.0"],
};

let gl = null, layers = [], fine = false;

// Without a graphics card, smooth edges and a dense screen would each halve the frame rate.
function hasGraphicsCard() {
  const probe = document.createElement("canvas").getContext("webgl2");
  const details = probe?.getExtension("WEBGL_debug_renderer_info");
  const name = details ? probe.getParameter(details.UNMASKED_RENDERER_WEBGL) : "";
  probe?.getExtension("WEBGL_lose_context")?.loseContext();
  return !/SwiftShader|llvmpipe|Software|Basic Render/i.test(name);
}

// Start WebGL on a new canvas, since a canvas that has lost its context cannot get another.
function startDrawing() {
  const canvas = document.createElement("canvas");
  find("canvas").replaceWith(canvas);
  fine = hasGraphicsCard();
  gl = canvas.getContext("webgl2", { alpha: false, antialias: fine });
  if (!gl) return;
  canvas.addEventListener("webglcontextlost", () => find("main").classList.remove("drawn"));
  gl.enable(gl.DEPTH_TEST);
  gl.clearColor(1, 1, 1, 1);
  const programs = {};
  layers = scene.layers.filter((layer) => layer.points).map((layer) => {
    const [primitive, definition] = KINDS[layer.kind];
    const points = bytes(layer.points), buffer = gl.createBuffer();
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, points, gl.STATIC_DRAW);
    programs[definition] ??= compile(definition);
    const count = points.length / 4;
    return { ...layer, ...programs[definition], primitive: gl[primitive], buffer, count };
  });
  sendVectors(0, scene.rest);
  showMode();
}

function compile(definition) {
  const program = gl.createProgram(), uniforms = {};
  const sources = [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]];
  for (const [type, source] of sources) {
    const shader = gl.createShader(type);
    gl.shaderSource(shader, `#version 300 es\n${definition}\n${source}`);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS)) throw Error(gl.getProgramInfoLog(program));
  const names = "rotation halfCanvas shift scale amplitude reach lift width bySign colors";
  for (const name of names.split(" ")) uniforms[name] = gl.getUniformLocation(program, name);
  return { program, uniforms };
}

function sendVectors(location, base64) {
  const old = gl.getVertexAttrib(location, gl.VERTEX_ATTRIB_ARRAY_BUFFER_BINDING);
  gl.bindBuffer(gl.ARRAY_BUFFER, old ?? gl.createBuffer());
  gl.bufferData(gl.ARRAY_BUFFER, bytes(base64), gl.STATIC_DRAW);
  gl.vertexAttribPointer(location, 3, gl.SHORT, true, 0, 0);
  gl.enableVertexAttribArray(location);
}

function showMode() {
  const mode = find("#mode").selectedIndex;
  stage.setAttribute("aria-label", `The deformed structure. ${scene.labels[mode]}`);
  sendVectors(1, scene.moves[mode]);
  requestFrame();
}

// WebGL draws lines one pixel wide, so a wider one is drawn several times, side by side.
function shifts(pixels) {
  const all = [[0, 0]];
  for (let k = 1; 2 * k <= pixels; k++) all.push([k, 0], [-k, 0], [0, k], [0, -k]);
  return all;
}

function draw(amplitude) {
  const density = fine ? Math.min(devicePixelRatio, 2) : 1;
  const width = Math.round(density * stage.clientWidth);
  const height = Math.round(density * stage.clientHeight);
  if (gl.canvas.width !== width || gl.canvas.height !== height) {
    Object.assign(gl.canvas, { width, height });
  }
  const scale = view.zoom * fittingScale(width, height), turned = rotation().toFloat32Array();
  gl.viewport(0, 0, width, height);
  gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
  for (const { uniforms, primitive, ...layer } of layers) {
    const pixels = density * (layer.width ?? 0);
    gl.useProgram(layer.program);
    gl.uniformMatrix4fv(uniforms.rotation, false, turned);
    gl.uniform2f(uniforms.halfCanvas, width / 2, height / 2);
    gl.uniform1f(uniforms.scale, scale);
    gl.uniform1f(uniforms.amplitude, layer.still ? 0 : amplitude);
    gl.uniform1f(uniforms.reach, scene.reach);
    // Lines and marks come forward by a little more than their width, so that no face cuts through
    // them. WebGL's polygon offset is meant for this, but loses lines in software rendering.
    gl.uniform1f(uniforms.lift, layer.width && !layer.still ? (pixels + density) / scale : 0);
    gl.uniform1f(uniforms.width, pixels);
    gl.uniform1i(uniforms.bySign, layer.signed ? 1 : 0);
    gl.uniform3fv(uniforms.colors, layer.colors);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, layer.buffer);
    for (const shift of shifts(primitive === gl.LINES && layer.width > 1 ? pixels : 0)) {
      gl.uniform2fv(uniforms.shift, shift);
      gl.drawElements(primitive, layer.count, gl.UNSIGNED_INT, 0);
    }
  }
  find("main").classList.add("drawn");
}

// ---- Time. Frames follow each other only while the viewer is playing and in view.

let playing = false, inView = false, requested = false, startTime = 0;
const canDraw = () => gl && !gl.isContextLost();

function requestFrame() {
  if (requested || !inView) return;
  requested = true;
  requestAnimationFrame((time) => {
    requested = false;
    if (!canDraw()) return;
    draw(playing ? Math.cos((2 * Math.PI * (time - startTime)) / PERIOD) : 1);
    if (playing) requestFrame();
  });
}

// A paused shape stands at its largest deflection, where it is easiest to read.
function play(wanted) {
  playing = wanted;
  startTime = performance.now();
  find("#play").textContent = playing ? "Pause" : "Play";
  requestFrame();
}

// ---- The controls

const KEYS = {
  ArrowLeft: { spin: -DEGREES_PER_KEY },
  ArrowRight: { spin: DEGREES_PER_KEY },
  ArrowUp: { tilt: -DEGREES_PER_KEY },
  ArrowDown: { tilt: DEGREES_PER_KEY },
  "+": { zoom: 1.25 },
  "=": { zoom: 1.25 }, // the same key as +, on many keyboards
  "-": { zoom: 0.8 },
};

stage.addEventListener("keydown", (event) => {
  if (!KEYS[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  changeView(KEYS[event.key]);
});

let held = null; // the latest event of the pointer that is dragging
stage.addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || !event.isPrimary) return;
  stage.setPointerCapture(event.pointerId);
  held = event;
});
stage.addEventListener("pointermove", (event) => {
  if (held?.pointerId !== event.pointerId) return;
  changeView({
    spin: DEGREES_PER_PIXEL * (event.clientX - held.clientX),
    tilt: DEGREES_PER_PIXEL * (event.clientY - held.clientY),
  });
  held = event;
});
for (const end of ["pointerup", "pointercancel"]) stage.addEventListener(end, () => (held = null));

find("#title").textContent = scene.title;
for (const label of scene.labels) find("#mode").add(new Option(label));
find("#mode").addEventListener("change", showMode);
find("#play").addEventListener("click", () => play(!playing));
find("#reset").addEventListener("click", resetView);

const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");
reducedMotion.addEventListener("change", () => play(!reducedMotion.matches));
play(!reducedMotion.matches);
resetView();

// A browser keeps only so many WebGL contexts, and drops the oldest. So a viewer asks for one when
// it comes into view, and asks again if it has lost it since.
new IntersectionObserver((entries) => {
  inView = entries.at(-1).isIntersecting;
  if (inView && !canDraw()) startDrawing();
  requestFrame();
}).observe(stage);
new ResizeObserver(requestFrame).observe(stage);
