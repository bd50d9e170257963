// Runs inside the live page, on its own modules, and gives a line for each thing that is wrong.

export default async () => {
  const page = String(document.querySelector("script")?.src);
  const { grown } = await import(new URL("shapes.js", page).href);
  const { parseLength } = await import(new URL("lengths.js", page).href);
  const canvas = new OffscreenCanvas(1, 1).getContext("2d");
  const problems = [];
  let seed = 1;

  function random() {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  }

  /** @param {number[]} from @param {number} angle @param {number} length */
  const step = ([x, y], angle, length) => [x + length * Math.cos(angle), y + length * Math.sin(angle)];

  // Stars of either winding, with spikes and notches. The browser judges what is inside, in millimetres.
  for (let star = 0; star < 300; star++) {
    const count = 3 + Math.floor(10 * random());
    const turn = ((star % 2 ? 2 : -2) * Math.PI) / count;
    const corners = Array.from({ length: count }, (_, index) =>
      step([0, 0], turn * (index + 0.4 * random()), 0.02 + 0.3 * random()));
    const by = 0.005 + 0.05 * random();
    const outline = new Path2D();
    for (const [x, y] of grown({ polygon_m: corners }, by).polygon_m) {
      outline.lineTo(1000 * x, 1000 * y);
    }
    const probes = corners.flatMap(([x, y], index) => Array.from({ length: 60 }, (_, probe) => {
      const [nextX, nextY] = corners[(index + 1) % count];
      const share = probe % 2 ? random() : 0;
      return step([x + share * (nextX - x), y + share * (nextY - y)], 2 * Math.PI * random(), by - 0.001);
    }));
    if (!probes.every(([x, y]) => canvas?.isPointInPath(outline, 1000 * x, 1000 * y))) {
      problems.push(`Star ${star} has not grown all round.`);
    }
  }

  /** @param {string} text */
  function lengthOf(text) {
    try {
      return Math.round(parseLength(text) * 1e4) / 1e4;
    } catch (refusal) {
      return refusal instanceof RangeError ? null : NaN;
    }
  }

  const known = { " 2 FT": 0.6096, "−,5m": -0.5, "0,250 m": 0.25, "0": 0, "7": null, "1,200 mm": null, "1 m 2": null };
  problems.push(...Object.entries(known).filter(([text, metres]) => lengthOf(text) !== metres).map(([text]) => text));
  const pieces = ["1", "0", "999", ".", ",", "-", " ", "e", "m", "c", "in", "'", "constructor", "∞"];
  for (let trial = 0; trial < 5000; trial++) {
    const text = Array.from({ length: trial % 6 }, () => pieces[Math.floor(pieces.length * random())]).join("");
    if (!Number.isFinite(lengthOf(text) ?? 0)) {
      problems.push(text);
    }
  }
  return problems;
};
